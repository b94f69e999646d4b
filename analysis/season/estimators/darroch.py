"""Darroch's estimate from the table of marking and recovery strata, for fish that did not mix."""

from functools import cached_property

import numpy as np

from analysis import stats
from analysis.formatting import listed
from analysis.season._abundance import Abundance
from analysis.season._strata import table_counts
from analysis.season.estimators.base import Alternative, Estimator, Note, Passage
from analysis.season.result import ClassResult, Darroch, DarrochML, Result

_MOST_REPLICATES = 1000


class DarrochEstimator(Estimator):
    name, label, phrase = "darroch", "Darroch", "Darroch's estimate"
    references = {
        "Darroch (1961)": "Darroch, J. N. 1961. The two-sample capture-recapture census when "
        "tagging and sampling are stratified. Biometrika 48:241–260."
    }
    remedies = {"mixing": "Darroch's estimate allows for it."}

    def recommended_because(self) -> str | None:
        needed = self.experiment.inconsistent and not self.experiment.few_recaptures
        return "all three consistency tests fail" if needed and self._pooling else None

    def fit(self) -> Abundance | None:
        """The maximum-likelihood form. It records its replicates in `_ml`."""
        pooling, ml = self._pooling, self._ml
        if pooling is None or ml is None:
            return None
        asked = min(self.protocol.replicates, _MOST_REPLICATES)
        fitted = stats.darroch_replicates(
            released=pooling.released,
            recaptured=pooling.recaptured,
            unmarked=pooling.unmarked,
            replicates=asked,
            rng=self.protocol.rng(self.experiment.label, self.name),
        )
        if len(fitted) < 2:
            return None
        failed = asked - len(fitted)
        ml["replicates"], ml["replicates_not_fitted"] = asked, failed
        cautions = [
            f'The Darroch fit puts no unmarked fish in stratum "{name}", which is unlikely. '
            "Use the total, not its split among strata, and consider pooling that stratum."
            for name in ml["on_boundary"]
        ]
        if failed > 0.05 * asked:
            cautions.append(
                f"{failed:,} of {asked:,} Darroch replicates could not be fitted, so the interval "
                "may be too narrow. Pool the thinnest strata."
            )
        # Its fewer replicates are used in turn, to pair with those of the other classes.
        replicates = np.resize(fitted, self.protocol.replicates)
        return Abundance(self.name, pooling.fit.value, pooling.fit.se, replicates, tuple(cautions))

    def record(self, size: ClassResult, *, chosen: bool) -> None:
        size["darroch"], size["darroch_ml"] = self._closed_form, self._ml

    def notes(self, *, chosen: bool) -> list[Note]:
        table = self.experiment.table
        if self._ml:
            return [Note("consistency", _in_words(self._ml, self._closed_form))]
        if self.experiment.pooled and min(len(table["marking"]), len(table["recovery"])) > 1:
            return [Note("consistency", "The recaptures are too thin for Darroch, however pooled.")]
        return []

    @cached_property
    def _pooling(self) -> stats.PooledDarroch | None:
        if self.experiment.pooled is None:
            return None
        try:
            return stats.darroch_pooled(**table_counts(self.experiment.table))
        except stats.NotEstimableError:
            return None

    @cached_property
    def _ml(self) -> DarrochML | None:
        pooling, pooled, table = self._pooling, self.experiment.pooled, self.experiment.table
        if pooling is None or pooled is None:
            return None
        rows = [[table["marking"][i] for i in group] for group in pooling.marking_groups]
        return {
            "estimate": pooling.fit.value,
            "se": pooling.fit.se,
            "difference_from_pooled": pooling.fit.value - pooled.value,
            "marking": rows,
            "recovery": [[table["recovery"][j] for j in each] for each in pooling.recovery_groups],
            "by_marking_stratum": pooling.fit.by_marking_stratum.tolist(),
            "on_boundary": [" + ".join(rows[i]) for i in pooling.fit.on_boundary],
            "replicates": None,
            "replicates_not_fitted": None,
        }

    @cached_property
    def _closed_form(self) -> Darroch | None:
        pooling = self._pooling
        if pooling is None or len(pooling.marking_groups) != len(pooling.recovery_groups):
            return None
        exact = stats.darroch(
            released=pooling.released, recaptured=pooling.recaptured, unmarked=pooling.unmarked
        )
        possible = exact.value > 0
        return {
            "estimate": exact.value if possible else None,
            "se": exact.se if possible else None,
            "admissible": exact.admissible,
        }

    @classmethod
    def alternatives(cls, size: ClassResult) -> list[Alternative]:
        found = []
        if (fit := size["darroch_ml"]) and size["method"] != cls.name:
            label = "Darroch, maximum likelihood"
            remark = "On a boundary" if fit["on_boundary"] else ""
            found.append(Alternative(label, fit["estimate"], fit["se"], remark=remark))
        if exact := size["darroch"]:
            label, remark = "Darroch, closed form", "" if exact["admissible"] else "Not admissible"
            found.append(Alternative(label, exact["estimate"], exact["se"], remark=remark))
        return found

    @classmethod
    def methods(cls, result: Result) -> list[Passage]:
        if not (sizes := cls.used_for(result)):
            return []
        replicates = max(fit["replicates"] or 0 for s in sizes.values() if (fit := s["darroch_ml"]))
        return [
            Passage(
                f"The abundance of {listed(sizes)} fish was estimated from the table of marking "
                "and recovery strata, after Darroch (1961), by maximum likelihood constrained so "
                "that no stratum holds fewer fish than were marked in it. Its standard error and "
                f"interval come from {replicates:,} bootstrap resamples of the observed fish."
            )
        ]


def _in_words(ml: DarrochML, exact: Darroch | None) -> str:
    difference = ml["difference_from_pooled"]
    text = (
        f"Darroch by maximum likelihood gives {ml['estimate']:,.0f} (SE {ml['se']:,.0f}), "
        f"{abs(difference):,.0f} {'below' if difference < 0 else 'above'} the pooled estimate."
    )
    if joined := [" + ".join(group) for group in ml["marking"] + ml["recovery"] if len(group) > 1]:
        text += f" To fit it, these strata were pooled: {'; '.join(joined)}."
    if ml["on_boundary"]:
        strata = listed([f'"{name}"' for name in ml["on_boundary"]])
        text += (
            f" The fit leaves no unmarked fish in {strata}, so its split by stratum is doubtful."
        )
    if exact is None:
        text += " There is no closed form, since the table is not square."
    elif not exact["admissible"]:
        text += " The closed form is not admissible: it needs a capture probability outside 0 to 1."
    if ml["replicates"]:
        failed = ml["replicates_not_fitted"]
        text += (
            f" Its bootstrap has {ml['replicates']:,} replicates; {failed:,} could not be fitted."
        )
    return text
