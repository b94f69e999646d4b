"""The wording of each assumption and of its standing, for the dashboard."""

from dataclasses import dataclass

from analysis.season.result import ClassResult, Standing

ASSUMPTIONS = {
    "length": "One event caught all lengths alike",
    "sex": "One event caught both sexes alike",
    "mixing": "Marked fish mixed with the rest",
    "marks": "Marks were kept and seen",
    "composition": "The age and sex sample is fair",
}
STANDING_LABELS: dict[Standing, str] = {
    "passed": "No sign of failure",
    "doubtful": "Doubtful",
    "untested": "Cannot yet be tested",
}


@dataclass(frozen=True)
class Verdict:
    """An assumption, its standing in the result, and the label that a page gives that standing."""

    assumption: str
    standing: Standing
    label: str
    why: str
    unseen: float | None


def verdicts(size: ClassResult) -> list[Verdict]:
    return [
        Verdict(
            ASSUMPTIONS[each["topic"]],
            each["standing"],
            STANDING_LABELS[each["standing"]],
            each["why"],
            each["unseen"],
        )
        for each in size["assumptions"]
    ]
