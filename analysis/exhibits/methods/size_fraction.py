"""The estimate from a size fraction, in words."""

from analysis.exhibits.methods.base import Description, Passage
from analysis.formatting import class_phrase, sentence
from analysis.season.estimators.size_fraction import SizeFractionEstimator
from analysis.season.result import ClassResult, Result


class SizeFractionDescription(Description):
    estimator = SizeFractionEstimator

    def basis(self, size: ClassResult, name: str) -> str:
        counts = size["fraction"]
        assert counts
        return (
            f"The catch in event {counts['event']} held {counts['in_class']:,} "
            f"{class_phrase([name])} and {counts['in_reference']:,} {class_phrase(counts['of'])}."
        )

    def methods(self, result: Result) -> list[Passage]:
        return [
            Passage(
                f"{sentence(class_phrase([name]))} were estimated from their share of the catch. "
                f"Where N′ is the abundance of {class_phrase(counts['of'])}, and φ their share of "
                f"all the {class_phrase([name, *counts['of']])} caught in event {counts['event']}:",
                formula="N = N′ (1/φ − 1)",
            )
            for name, size in self.classes_estimated(result).items()
            if (counts := size["fraction"])
        ]
