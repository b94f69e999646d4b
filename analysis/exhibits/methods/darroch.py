"""Darroch's estimator in words."""

from analysis.exhibits.methods.base import Alternative, Description, Passage
from analysis.exhibits.methods.references import DARROCH_1961
from analysis.formatting import class_phrase, p_value
from analysis.season.estimators.darroch import DarrochEstimator
from analysis.season.result import ClassResult, Result


class DarrochDescription(Description):
    estimator = DarrochEstimator

    def alternatives(self, size: ClassResult) -> list[Alternative]:
        found = []
        if (fit := size["darroch_ml"]) and size["method"] != self.estimator.name:
            label = "Darroch, maximum likelihood"
            notes = ["On a boundary"] if fit["on_boundary"] else []
            if fit["difference_p"] is not None:
                notes.append(f"P of the difference from pooled: {p_value(fit['difference_p'])}")
            note = ". ".join(notes)
            found.append(Alternative(label, fit["estimate"], fit["se"], note=note))
        if exact := size["darroch"]:
            label, note = "Darroch, closed form", "" if exact["admissible"] else "Not admissible"
            found.append(Alternative(label, exact["estimate"], exact["se"], note=note))
        return found

    def methods(self, result: Result) -> list[Passage]:
        if not (sizes := self.classes_estimated(result)):
            return []
        replicates = max(fit["replicates"] or 0 for s in sizes.values() if (fit := s["darroch_ml"]))
        return [
            Passage(
                f"The abundance of {class_phrase(sizes)} was estimated from the table of marking "
                "and recovery strata, after ",
                DARROCH_1961.narrative,
                ", by maximum likelihood constrained so that no stratum holds fewer fish than were "
                f"marked in it. Its standard error and interval come from {replicates:,} bootstrap "
                "replicates, each of which drew N fish from the capture histories, the never-seen "
                "included, and was fitted again.",
            )
        ]
