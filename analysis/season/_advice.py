"""What a leader can do about a caution. Pages add it to the doubt, and the report leaves it out.

Each is a whole sentence, so that the doubt stands without it.
"""

from enum import StrEnum


class Advice(StrEnum):
    CHECK_DEAD_FISH = "Check the tag numbers and the fates."
    CHECK_EXCLUSIONS = "Check the exclusions."
    CHECK_HARVEST = "Check both."
    CHECK_UNMARKED = "Check that unmarked fish were entered."
    CORRECT_LAST_DAY = "If marking ended early, correct its last day in the protocol."
    CORRECT_LENGTH = "Correct the length, or accept its flag."
    CORRECT_MISREAD_TAGS = "If the tags were misread, correct them in the review queue."
    CORRECT_REPEATED_TAGS = "If they are different fish, correct the tag numbers."
    CORRECT_SHIFT = "The leader can correct the lengths on Try and decide (length_shift_mm)."
    GIVE_CAUSE = "Give each exclusion its cause."
    GIVE_CAUSE_BELOW = "If any was caught below the marking site, give its exclusion that cause."
    GIVE_MARKS = "Give each an N, or NE if nobody looked."
    GIVE_SIZES = "Give each a length or a size class."
    POOL_EMPTY_STRATUM = "Consider pooling that stratum."
    POOL_FOR_JOINT_MODEL = "Pool some strata, and check the lengths."
    POOL_THIN_STRATA = "Pool the thinnest strata."


def without_advice(caution: str) -> str:
    for advice in Advice:
        caution = caution.replace(f" {advice}", "")
    return caution
