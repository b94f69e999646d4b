"""Darroch's estimate from the table of marking and recovery strata, for fish that did not mix."""

from functools import cached_property

import numpy as np

from analysis import stats
from analysis.formatting import listed, p_value
from analysis.season._arrays import Floats
from analysis.season._protocol import random_stream
from analysis.season.cautions import catalog
from analysis.season.estimators.base import DIFFERENCE_ALPHA, Estimator, Fit, TrailNote
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.strata import table_counts
from analysis.season.result import ClassResult, Darroch, DarrochML

_MAX_REPLICATES = 1000
# For marking and for recovery. The work grows with the cube of the first.
_MAX_STRATA = 6, 12
# Replicates × cells × starting points, of which each row has one. The largest table gets 400
# replicates.
_MAX_WORK = 400 * 6 * 6 * 12


class DarrochEstimator(Estimator):
    name, label, phrase = "darroch", "Darroch", "Darroch's estimate"
    remedies = {"mixing": "Darroch's estimate allows for it."}

    def recommended_because(self) -> str | None:
        needed = self.experiment.inconsistent and not self.experiment.few_recaptures
        return "all three consistency tests fail" if needed and self.pooling else None

    def fit(self) -> Fit:
        """Fit the maximum-likelihood form, with its bootstrap."""
        pooling, ml = self.pooling, self._ml(used=False)
        if pooling is None or ml is None:
            return Fit(None)
        drawn, fitted = self._bootstrap
        if len(fitted) < 2:
            return Fit(None)
        cautions = [catalog.DARROCH_ON_BOUNDARY(marking_stratum=name) for name in ml["on_boundary"]]
        if (failed := drawn - len(fitted)) > 0.05 * drawn:
            cautions.append(catalog.DARROCH_REPLICATES_FAILED(failed=failed, drawn=drawn))
        # Its fewer replicates are used in turn, to pair with those of the other classes.
        replicates = np.resize(fitted, self.protocol.replicates)
        run = Abundance(self.name, pooling.fit.value, pooling.fit.se, replicates)
        return Fit(self.experiment.season.marks_stayed.abundance(run), cautions)

    def record(self, size: ClassResult, *, used: Estimator) -> None:
        size["darroch"], size["darroch_ml"] = self._closed_form, self._ml(used=used is self)

    def trail_notes(self, *, used: bool) -> list[TrailNote]:
        table = self.experiment.table
        if ml := self._ml(used=used):
            return [TrailNote("consistency", _describe_fit(ml, self._closed_form))]
        if self.experiment.pooled and min(len(table["marking"]), len(table["recovery"])) > 1:
            return [
                TrailNote("consistency", "The recaptures are too thin for Darroch, however pooled.")
            ]
        return []

    @cached_property
    def pooling(self) -> stats.PooledDarroch | None:
        """Return the fit with neighbouring strata pooled as needed, or None if there is none."""
        if self.experiment.pooled is None:
            return None
        try:
            return stats.darroch_pooled(
                **table_counts(self.experiment.table), most_strata=_MAX_STRATA
            )
        except stats.NotEstimableError:
            return None

    @cached_property
    def _bootstrap(self) -> tuple[int, Floats]:
        """Return the number of replicates drawn, and the estimates of those that were fitted."""
        pooling = self.pooling
        assert pooling
        work = len(pooling.released) * pooling.recaptured.size
        asked = min(self.protocol.replicates, _MAX_REPLICATES, _MAX_WORK // work)
        return asked, stats.darroch_replicates(
            released=pooling.released,
            recaptured=pooling.recaptured,
            unmarked=pooling.unmarked,
            replicates=asked,
            rng=random_stream(self.protocol, self.experiment.label, self.name),
        )

    def _ml(self, *, used: bool) -> DarrochML | None:
        """Return the maximum-likelihood fit for the result, or None if there is none.

        Its bootstrap is slow, so it is run only for a fit that is `used`.
        """
        pooling, pooled, table = self.pooling, self.experiment.pooled, self.experiment.table
        if pooling is None or pooled is None:
            return None
        rows = [[table["marking"][i] for i in group] for group in pooling.marking_groups]
        stayed, test = self.experiment.season.marks_stayed, pooling.fit.against_chapman
        run = stayed.estimate(pooling.fit.value, pooling.fit.se)
        asked = failed = None
        if used:
            asked, fitted = self._bootstrap
            failed = asked - len(fitted)
        return {
            "estimate": run.value,
            "se": run.se,
            "difference_from_pooled": run.value - pooled.value,
            "difference_p": test.p if test else None,
            "marking": rows,
            "recovery": [[table["recovery"][j] for j in each] for each in pooling.recovery_groups],
            "by_marking_stratum": (pooling.fit.by_marking_stratum * stayed.share.value).tolist(),
            "on_boundary": [" + ".join(rows[i]) for i in pooling.fit.on_boundary],
            "replicates": asked,
            "replicates_not_fitted": failed,
        }

    @cached_property
    def _closed_form(self) -> Darroch | None:
        pooling = self.pooling
        if pooling is None or len(pooling.marking_groups) != len(pooling.recovery_groups):
            return None
        exact = stats.darroch(
            released=pooling.released, recaptured=pooling.recaptured, unmarked=pooling.unmarked
        )
        if not exact.value > 0:
            return {"estimate": None, "se": None, "admissible": exact.admissible}
        run = self.experiment.season.marks_stayed.estimate(exact.value, exact.se or 0)
        se = None if exact.se is None else run.se
        return {"estimate": run.value, "se": se, "admissible": exact.admissible}


def _describe_fit(ml: DarrochML, exact: Darroch | None) -> str:
    """Describe the Darroch fit for the decision trail."""
    difference = ml["difference_from_pooled"]
    text = (
        f"Darroch by maximum likelihood gives {ml['estimate']:,.0f} (SE {ml['se']:,.0f}), "
        f"{abs(difference):,.0f} {'below' if difference < 0 else 'above'} the pooled estimate."
    )
    if (p := ml["difference_p"]) is not None:
        verdict = "more than chance" if p < DIFFERENCE_ALPHA else "within chance"
        text += f" That is {verdict} (P: {p_value(p)}, allowing for their being of the same fish)."
    if joined := [" + ".join(group) for group in ml["marking"] + ml["recovery"] if len(group) > 1]:
        text += f" To fit it, these strata were pooled: {'; '.join(joined)}."
        for event, groups in ("marking", ml["marking"]), ("recovery", ml["recovery"]):
            if any(len(group) > 1 for group in groups):
                order = ", ".join(name for group in groups for name in group)
                text += f" Only neighbours are pooled, and the order of {event} strata is: {order}."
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
