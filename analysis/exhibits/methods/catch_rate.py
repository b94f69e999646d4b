"""The estimate from the survey catch rate, in words."""

from analysis.exhibits.methods.base import Alternative, Description, Passage
from analysis.formatting import class_phrase, counted, decimal
from analysis.season.estimators.catch_rate import CatchRateEstimator
from analysis.season.result import ClassResult, Result


class CatchRateDescription(Description):
    estimator = CatchRateEstimator
    interval_note = "The catch rate's SE and interval are those of its regression."

    def alternatives(self, size: ClassResult) -> list[Alternative]:
        if not (rate := size["catch_rate"]) or size["method"] == self.estimator.name:
            return []
        notes = [] if rate["final"] else ["Holds only for a finished season"]
        if rate["extrapolation"]:
            notes.append("An extrapolation, far outside the past years' catch rates")
        return [
            Alternative(self.estimator.label, rate["estimate"], rate["se"], note=". ".join(notes))
        ]

    def basis(self, size: ClassResult, name: str) -> str:
        rate = size["catch_rate"]
        assert rate
        return (
            f"The index tributaries gave {rate['fish']:,} fish in "
            f"{counted(rate['survey_days'], 'survey day')}, and each fish a day stands for "
            f"{decimal(rate['slope'], 1)} in the run."
        )

    def methods(self, result: Result) -> list[Passage]:
        return [
            Passage(
                f"The abundance of {class_phrase([name])} was predicted from the fish inspected "
                "per survey day at the index tributaries, by a regression through the origin on "
                f"{counted(rate['years'], 'past year')}. Its standard error is that of a new "
                "observation."
            )
            for name, size in self.classes_estimated(result).items()
            if (rate := size["catch_rate"])
        ]
