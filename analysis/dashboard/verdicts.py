"""Can that number be trusted? The words for each assumption, as the result says that it stands."""

from dataclasses import dataclass

from analysis.season.result import ClassResult, Standing

ASSUMPTIONS = {
    "length": "One event caught all lengths alike",
    "sex": "One event caught both sexes alike",
    "mixing": "Marked fish mixed with the rest",
    "marks": "Marks were kept and seen",
    "composition": "The age and sex sample is fair",
}
STANDINGS: dict[Standing, str] = {
    "passed": "No sign of failure",
    "doubtful": "Doubtful",
    "untested": "Cannot yet be tested",
}


@dataclass(frozen=True)
class Verdict:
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
            STANDINGS[each["standing"]],
            each["why"],
            each["unseen"],
        )
        for each in size["assumptions"]
    ]
