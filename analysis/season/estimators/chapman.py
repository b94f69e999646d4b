"""Chapman's estimate of the whole class, which stands unless a test calls for more."""

from analysis.formatting import listed, of_classes
from analysis.season.estimators.base import Alternative, Estimator, Passage
from analysis.season.experiment.abundance import Abundance, figure
from analysis.season.result import ClassResult, Result


class ChapmanEstimator(Estimator):
    name, label, phrase = "chapman", "Chapman", "the pooled Chapman estimate"
    references = {
        "Buckland and Garthwaite 1991": "Buckland, S. T., and P. H. Garthwaite. 1991. Quantifying "
        "precision of mark-recapture estimates using the bootstrap and related methods. "
        "Biometrics 47:255–268."
    }
    pooled = True

    def recommended_because(self) -> str:
        experiment = self.experiment
        if experiment.inconsistent or not experiment.fair_events or experiment.few_recaptures:
            return "there are too few recaptures for anything else"
        return "no test calls for anything else"

    def fit(self) -> Abundance | None:
        return self.experiment.pooled

    def record(self, size: ClassResult, *, chosen: Estimator) -> None:
        size["pooled"] = figure(self.experiment.pooled)

    @classmethod
    def alternatives(cls, size: ClassResult) -> list[Alternative]:
        if size["method"] == cls.name or size["pooled"]["estimate"] is None:
            return []
        return [Alternative("Chapman, pooled", **size["pooled"])]

    @classmethod
    def methods(cls, result: Result) -> list[Passage]:
        which = [of_classes(names)] if (names := cls.used_for(result)) else []
        if cls.used_in_a_stratum(result):
            which.append("the fish within a length or sex stratum")
        if not which:
            return []
        return [
            Passage(
                f"The abundance of {listed(which)} was estimated with Chapman's form of the "
                "Petersen estimator (Seber 1982), from the numbers marked (M), inspected (C) and "
                "recaptured (R):",
                formula="N̂ = (M + 1)(C + 1) / (R + 1) − 1",
            ),
            Passage(
                "Its standard error, bias and 95% percentile interval come from a bootstrap "
                f"(Buckland and Garthwaite 1991). Each of {result['replicates']:,} replicates drew "
                "N fish from the four capture histories{} and estimated N again.",
                cites="capture histories",
            ),
        ]
