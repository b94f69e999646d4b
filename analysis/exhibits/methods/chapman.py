"""Chapman's estimator in words, and the table that its bootstrap draws from."""

from analysis.exhibits.drawing.table import Table
from analysis.exhibits.methods.base import Alternative, Description, Passage, used_in_a_stratum
from analysis.exhibits.methods.references import (
    BUCKLAND_AND_GARTHWAITE_1991,
    SEBER_1982,
)
from analysis.formatting import (
    class_heading,
    class_phrase,
    fish,
    listed,
)
from analysis.season.estimators.chapman import ChapmanEstimator
from analysis.season.result import ClassResult, Result


class ChapmanDescription(Description):
    estimator = ChapmanEstimator

    def alternatives(self, size: ClassResult) -> list[Alternative]:
        if size["method"] == self.estimator.name or size["pooled"]["estimate"] is None:
            return []
        return [Alternative("Chapman, pooled", **size["pooled"])]

    def methods(self, result: Result) -> list[Passage]:
        which = [class_phrase(names)] if (names := self.classes_estimated(result)) else []
        if used_in_a_stratum(self.estimator, result):
            which.append("the fish within a length or sex stratum")
        if not which:
            return []
        return [
            Passage(
                f"The abundance of {listed(which)} was estimated with Chapman's form of the "
                "Petersen estimator ",
                SEBER_1982.parenthetical,
                ", from the numbers marked (M), inspected (C) and recaptured (R):",
                formula="N̂ = (M + 1)(C + 1) / (R + 1) − 1",
            ),
            Passage(
                "Its standard error, bias and 95% percentile interval come from a bootstrap ",
                BUCKLAND_AND_GARTHWAITE_1991.parenthetical,
                f". Each of {result['replicates']:,} replicates drew N fish from the four capture "
                "histories",
                self._capture_histories(result),
                " and estimated N again.",
            ),
        ]

    def _capture_histories(self, result: Result) -> Table:
        radio = result["marks_stayed"]
        stayed = (radio and radio["proportion"]) or 1  # the draws come before that share is applied
        sizes = {
            name: (size["marked"], size["inspected"], size["recaptured"], size["estimate"] / stayed)
            for name, size in self.classes_estimated(result).items()
            if size["estimate"] is not None
        }
        columns = ["Capture history", *map(class_heading, sizes), "From"]
        table = Table("Capture histories from which the bootstrap draws", columns, note_columns=1)
        if sizes:
            histories = zip(
                *([m - r, r, c - r, n - m - c + r] for m, c, r, n in sizes.values()), strict=True
            )
            labels = [
                "Marked, not seen again",
                "Marked and recaptured",
                "Inspected only",
                "Never seen",
            ]
            sources = ["M − R", "R", "C − R", "N − M − C + R"]
            for label, counts, source in zip(labels, histories, sources, strict=True):
                table.add(label, *map(fish, counts), source)
        if stayed < 1:
            table.notes.append(
                "N is the estimate before it is scaled for the marks that did not stay."
            )
        return table
