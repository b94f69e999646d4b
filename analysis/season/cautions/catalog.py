"""Every kind of caution, with its wording.

Programs rely on the codes, so never change one. The text and advice may be reworded freely.
"""

from analysis.season.cautions.registry import define
from analysis.stats import FEW_RECAPTURES as _FEW

# The stage of the season

MARKING_UNDER_WAY = define(
    "marking_under_way", "Marking {how_long}, so the estimate will rise.", blocks=True
)
MARKING_ROWS_LATE = define(
    "marking_rows_late",
    "The marks on record stop on {last_mark}, with the catch still high, though marking was to go "
    "on until {planned_end}. If records have yet to arrive, the estimate is too low.",
    advice="If marking ended early, correct its last day in the protocol.",
    blocks=True,
)
LATE_MARKS_MISSING = define(
    "late_marks_missing",
    "The fish that were marked last have not reached the spawning grounds yet. Handling holds "
    "marked fish back, so too few of those inspected so far may have a mark, which makes the "
    "estimate too high.",
    blocks=True,
)

# A class with no estimate

LOWER_LIMIT = "With 95% confidence there are at least {at_least:,} fish{proviso}."

NO_MARKS = define("no_marks", "No estimate: no fish of this class has been marked.", blocks=True)
NO_INSPECTIONS = define(
    "no_inspections",
    "No estimate yet: no fish of this class has been inspected for marks.",
    blocks=True,
)
NO_RECAPTURES = define(
    "no_recaptures",
    f"No estimate yet: no marked fish has been recaptured. {LOWER_LIMIT}",
    blocks=True,
)
LOWER_LIMIT_ONLY = define(
    "lower_limit_only",
    "There are at least {at_least:,} fish. Too few were caught to say how many more.",
    blocks=True,
)
MORE_RECAPTURES_THAN_MARKS = define(
    "more_recaptures_than_marks",
    "There are more recaptures ({recaptured:,}) than marked fish ({marked:,}), so there is no "
    "mark-recapture estimate. The marking crew's records may not have arrived.",
    blocks=True,
)

# A class's counts

FEW_RECAPTURES = define(
    "few_recaptures",
    f"The estimate is unreliable with {_FEW} recaptures or fewer, and it rests on {{recaptured}}.",
    blocks=True,
)
SATURATED = define(
    "saturated",
    "Every marked fish was recaptured, or every inspected fish was marked, so the standard error "
    "understates the doubt.",
    advice="Check that unmarked fish were entered.",
    blocks=True,
)
BELOW_FISH_HANDLED = define(
    "below_fish_handled",
    "The estimate is too low: the crews have handled {handled:,} different fish{cited}.",
    blocks=True,
)
RELEASES_MISSING = define(
    "releases_missing",
    "No release is on record for {unknown:,} of {recovered}. If the marking crew's records are "
    "missing, the estimate is too low{cited}.",
    advice="If the tags were misread, correct them in the review queue.",
    blocks=True,
)
SOME_RELEASES_MISSING = define(
    "some_releases_missing",
    "No release is on record for {unknown:,} of {recovered}. If that is for want of the marking "
    "crew's records, the estimate is {bias:.0%} too low{cited}.",
)
TAGS_OF_DEAD_FISH = define(
    "tags_of_dead_fish",
    "Recovered tags whose fish died or was sacrificed in event 1: {tags:,}. Each counts as a "
    "recapture, though not as a marked fish{cited}.",
    advice="Check the tag numbers and the fates.",
)
MEASURED_BY_MARK = define(
    "measured_by_mark",
    "On the spawning grounds, {marked:.0%} of marked fish and {unmarked:.0%} of unmarked fish have "
    "no length or size class. They are left out, which makes the estimate too {direction}{cited}.",
    advice="Give each a length or a size class.",
    blocks=True,
)
MARKS_BLANK = define(
    "marks_blank",
    "Nothing says whether {fish:,} fish on the spawning grounds were marked, so they are left out. "
    "If they were unmarked, the estimate is {bias:.0%} too low{cited}.",
    advice="Give each an N, or NE if nobody looked.",
    blocks=True,
)
# It blocks where it moves the estimate by over an SE, until the leader decides.
LENGTH_SHIFT = define(
    "length_shift",
    "Recaptured fish measure {shift} than when they were marked{effect}{cited}.",
    advice="The leader can correct the lengths on Try and decide (length_shift_mm).",
)

# The assumptions, and the choice of estimator

BOTH_EVENTS_SELECTIVE = define(
    "both_events_selective",
    "Neither event sampled all lengths and sexes alike, and {why}. Abundance and composition may "
    "be biased.",
)
CONSISTENCY_TESTS_FAIL = define(
    "consistency_tests_fail", "{failure}, so the pooled estimate may be biased."
)
ESTIMATOR_UNSUPPORTED = define(
    "estimator_unsupported", "These fish do not support {wanted}, so {used} is shown."
)
ESTIMATOR_OVERRULED = define(
    "estimator_overruled",
    "The leader also chose {implied}. That is not used, since {named} was chosen by name.",
)

# Each estimator's own

DARROCH_ON_BOUNDARY = define(
    "darroch_on_boundary",
    'The Darroch fit puts no unmarked fish in stratum "{marking_stratum}", which is unlikely. The '
    "total can be used, but not its split among strata.",
    advice="Consider pooling that stratum.",
)
DARROCH_REPLICATES_FAILED = define(
    "darroch_replicates_failed",
    "{failed:,} of {drawn:,} Darroch replicates could not be fitted, so the interval may be too "
    "narrow.",
    advice="Pool the thinnest strata.",
)
STRATUM_NOT_ESTIMABLE = define("stratum_not_estimable", "There is no separate estimate for {fish}.")
FISH_SHARED_AMONG_STRATA = define(
    "fish_shared_among_strata",
    "The split could not place {fish:,} fish, for want of a length or a sex. They are shared among "
    "the strata as the other fish fall.",
)
JOINT_MODEL_FAILED = define("joint_model_failed", "{problem}", advice="{advice}")
JOINT_MODEL_SIMPLIFIED = define("joint_model_simplified", "{finding}")
JOINT_MODEL_WITHOUT_LENGTHS = define(
    "joint_model_without_lengths",
    "No fish was measured, so the joint model cannot allow for selectivity within a size class. If "
    "both events favour the same sizes, the estimate is low.",
)
JOINT_MODEL_DISAGREES = define(
    "joint_model_disagrees",
    "The joint model, which allows for length, sex and strata at once, gives {estimate} "
    "({interval}). That is {direction} than this estimate by more than chance ({p}), so an "
    "assumption of this one has probably failed.",
)
CATCH_RATE_FAILED = define(
    "catch_rate_failed", "The survey catch rate gives no estimate. {problem}"
)
CATCH_RATE_EXTRAPOLATED = define("catch_rate_extrapolated", "{finding}", blocks=True)
CATCH_RATE_FEW_YEARS = define(
    "catch_rate_few_years",
    "The catch-rate model has only {years} past years, so its interval is too narrow. Allowing for "
    "that, it is {margin:,.0f} fish either way.",
    blocks=True,
)
CATCH_RATE_NOT_FINAL = define(
    "catch_rate_not_final",
    "The survey catch rate so far suggests {estimate:,.0f} fish, but it holds only for a finished "
    "season.",
    blocks=True,
)
FRACTION_LACKS_REFERENCE = define(
    "fraction_lacks_reference", "No estimate until there is one for {classes}.", blocks=True
)
FRACTION_FAILED = define(
    "fraction_failed", "No estimate from event {event}. {problem}", blocks=True
)
_SELECTIVE = (
    "A size fraction assumes that event {event} caught all sizes alike, but the tests find it "
    "selective."
)
FRACTION_CONTRADICTED = define(
    "fraction_contradicted", f"{_SELECTIVE} The joint model cannot bear it out.", blocks=True
)
FRACTION_SELECTIVE = define("fraction_selective", f"{_SELECTIVE} This estimate may be far off.")
FRACTION_FEW_FISH = define(
    "fraction_few_fish", "The size fraction rests on only {fish} fish of this class."
)
FRACTION_REFERENCE_UNRELIABLE = define(
    "fraction_reference_unreliable",
    "This rests on an unreliable estimate of {classes}.",
    blocks=True,
)

# The escapement

HARVEST_EXCEEDS_RUN = define(
    "harvest_exceeds_run",
    "The harvest of {harvest:,.0f} is no less than the inriver estimate of {inriver:,.0f}, so "
    "there is no escapement estimate.",
    advice="Check both.",
    blocks=True,
    topic="escapement",
)
HARVEST_WITHOUT_CLASS = define(
    "harvest_without_class",
    "Harvest with no size class is counted as {classes}.",
    topic="escapement",
)
EXCLUSION_TAKEN_AS_HARVESTED = define(
    "exclusion_taken_as_harvested",
    "Excluded marks whose reason speaks of a fishery: {marks:,}. They still count as marked, or "
    "the harvest would come off twice{cited}.",
    advice="If any was caught below the marking site, give its exclusion that cause.",
    topic="escapement",
)
EXCLUSION_WITHOUT_CAUSE = define(
    "exclusion_without_cause",
    "Excluded marks with no cause: {marks:,}. If they were harvested above the marking site, the "
    "harvest comes off twice and the escapement is too low{cited}.",
    advice="Give each exclusion its cause.",
    topic="escapement",
)
MARKS_DID_NOT_STAY = define(
    "marks_did_not_stay",
    "Of {tracked:,} tracked fish, {stayed:,} stayed in the river once marked, so each estimate "
    "from recaptures is multiplied by {share:.3g}.",
    topic="escapement",
)
IMPOSSIBLE_LENGTHS = define(
    "impossible_lengths",
    "An impossible length, outside {shortest:,} to {longest:,} mm, was written for {fish:,} fish. "
    "Each counts as unmeasured{cited}.",
    advice="Correct the length, or accept its flag.",
    topic="escapement",
)
MANY_NOT_EXAMINED = define(
    "many_not_examined",
    "No check for marks is on record for {fish:,} {classes} on the spawning grounds, so they are "
    "left out. If they were in fact seen to be unmarked, the estimate is {bias:.0%} too "
    "low{cited}.",
    topic="escapement",
)
TAGS_RECOVERED_TWICE = define(
    "tags_recovered_twice",
    "{tags} came back a second time with no lower punch to show it, and each counts once. If "
    "unmarked fish were counted twice as often, the estimate is {bias:.0%} too high{cited}.",
    topic="escapement",
)

# The total

NOT_COMPUTED = define(
    "not_computed", "The first estimate has not been computed yet.", topic="total"
)
NO_FISH = define("no_fish", "No fish has been entered yet.", topic="total")
NO_TOTAL = define(
    "no_total",
    "No size class has an estimate, so there is no total and no escapement.",
    topic="total",
)
NO_ESCAPEMENT = define(
    "no_escapement", "There is no escapement until {classes} have an estimate.", topic="total"
)
TOTAL_INCLUDES_UNESTIMATED = define(
    "total_includes_unestimated",
    "The total includes {classes}, which alone have no estimate.",
    topic="total",
)
TOTAL_LACKS_CLASSES = define(
    "total_lacks_classes", "The total lacks {classes}, which have no estimate.", topic="total"
)
TOTAL_FEW_RECAPTURES = define(
    "total_few_recaptures",
    f"The estimate of {{classes}} rests on {_FEW} recaptures or fewer.",
    topic="total",
)

# Fish that were left out

TAG_USED_TWICE = define(
    "tag_used_twice",
    "Marked fish left out because an earlier fish has the same tag: {fish:,}.",
    advice="If they are different fish, correct the tag numbers.",
    topic="left_out",
)
NOT_EXAMINED = define(
    "not_examined",
    "Spawning-ground fish left out because they were not examined for marks: {fish:,}.",
    topic="left_out",
)
EXCLUDED_RECOVERED = define(
    "excluded_recovered",
    "Excluded fish that were recovered after all: {fish:,}. They are left out of both events.",
    advice="Check the exclusions.",
    topic="left_out",
)
NO_SIZE_CLASS = define(
    "no_size_class", "Fish left out because they fit no size class: {fish:,}.", topic="left_out"
)

# Composition and the other figures

NO_COMPOSITION = define(
    "no_composition",
    "There is no {trait} composition for the run: too few fish in the chosen events have a known "
    "{trait}.",
    topic="composition",
)
COMPOSITION_FEW_FISH = define(
    "composition_few_fish",
    "The {trait} composition of {classes} rests on fewer than {minimum} fish, so its intervals are "
    "too narrow.",
    topic="composition",
)
COMPOSITION_UNWEIGHTED = define(
    "composition_unweighted",
    "With no abundance to weight it, composition is that of the sampled fish, and holds for the "
    "run only if all sizes were sampled alike.",
    topic="composition",
)
COMPOSITION_LACKS_CLASSES = define(
    "composition_lacks_classes",
    "The run's {trait} composition lacks {classes}.",
    topic="composition",
)
NO_EGG_PRODUCTION = define(
    "no_egg_production",
    "There is no egg production until a class with measured females has an estimate.",
    topic="egg_production",
)
EGGS_FROM_SELECTIVE_SAMPLE = define(
    "eggs_from_selective_sample",
    "Egg production takes the {size_class} females as they were sampled, and neither event sampled "
    "them fairly.",
    topic="egg_production",
)
EGGS_LACK_CLASSES = define(
    "eggs_lack_classes", "Egg production lacks {classes}.", topic="egg_production"
)
CWT_FISH_UNAGED = define(
    "cwt_fish_unaged",
    "Coded wire tag fractions leave out fish with no full age ({clipped:,} clipped){cited}.",
    topic="cwt",
)
STREAM_NOT_COUNTED = define(
    "stream_not_counted",
    "There is no peak count, and so no expansion factor, while {streams} {have} not been counted.",
    topic="peak_count",
)
STREAM_NOT_SURVEYED = define(
    "stream_not_surveyed",
    "The peak count is of {counted} alone: {unsurveyed} had fish and no peak survey. Its expansion "
    "factor holds only for counts of the same streams.",
    topic="peak_count",
)
