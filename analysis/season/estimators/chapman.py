"""Chapman's estimate of the whole class, which is used unless a test calls for another."""

from analysis.season.estimators.base import Estimator, Fit
from analysis.season.experiment.abundance import figure
from analysis.season.result import ClassResult


class ChapmanEstimator(Estimator):
    name, label, phrase = "chapman", "Chapman", "the pooled Chapman estimate"
    pooled = True

    def recommended_because(self) -> str:
        experiment = self.experiment
        if experiment.inconsistent or not experiment.fair_events or experiment.few_recaptures:
            return "there are too few recaptures for anything else"
        return "no test calls for anything else"

    def fit(self) -> Fit:
        return Fit(self.experiment.pooled)

    def record(self, size: ClassResult, *, used: Estimator) -> None:
        size["pooled"] = figure(self.experiment.pooled)
