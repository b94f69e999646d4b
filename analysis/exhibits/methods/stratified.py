"""The sum over length or sex strata, in words."""

from analysis.exhibits.methods.base import Description, Passage, used_in_a_stratum
from analysis.exhibits.methods.references import DARROCH_1961
from analysis.formatting import class_phrase
from analysis.season.estimators.darroch import DarrochEstimator
from analysis.season.estimators.stratified import StratifiedEstimator
from analysis.season.result import Result


class StratifiedDescription(Description):
    estimator = StratifiedEstimator

    def methods(self, result: Result) -> list[Passage]:
        if not (names := self.classes_estimated(result)):
            return []
        text = (
            f"Strata of length or sex were formed within {class_phrase(names)}. Each was "
            "tested and estimated by itself, and the estimates were added."
        )
        if not used_in_a_stratum(DarrochEstimator, result):
            return [Passage(text)]
        text += " A stratum that failed every consistency test was estimated by the method of "
        return [Passage(text, DARROCH_1961.narrative, ".")]
