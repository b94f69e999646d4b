"""A number of fish with its replicates, and the estimators that need only one experiment."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from analysis import stats
from analysis.season._assumptions import Experiment
from analysis.season._strata import table_counts
from analysis.season._table import Floats
from analysis.season.result import Darroch, DarrochML, Figure, Histogram, Method

_DARROCH_REPLICATES = 1000
_HISTOGRAM_BINS = 30


@dataclass(frozen=True)
class Abundance:
    """Replicate i of every abundance in a season belongs to the same imagined season."""

    method: Method
    value: float
    se_analytic: float
    replicates: Floats
    cautions: tuple[str, ...] = ()

    @cached_property
    def summary(self) -> stats.BootstrapSummary:
        return stats.bootstrap_summary(self.replicates, estimate=self.value)

    def histogram(self) -> Histogram:
        low, high = stats.percentile_interval(self.replicates, confidence_level=0.99)
        counts, edges = np.histogram(
            self.replicates, _HISTOGRAM_BINS, (max(low, 0), max(high, low + 1))
        )
        return {"edges": edges.round(1).tolist(), "counts": counts.tolist()}


def add(abundances: list[Abundance]) -> Abundance:
    """The sum over strata or size classes, replicate by replicate, which keeps their covariance."""
    return Abundance(
        "stratified",
        sum(each.value for each in abundances),
        math.hypot(*(each.se_analytic for each in abundances)),
        np.sum([each.replicates for each in abundances], axis=0),
    )


def figure(abundance: Abundance | None) -> Figure:
    if abundance is None:
        return {"estimate": None, "se": None, "ci": None}
    summary = abundance.summary
    return {"estimate": abundance.value, "se": summary.se, "ci": [max(x, 0) for x in summary.ci]}


def pooled_abundance(experiment: Experiment) -> Abundance | None:
    protocol = experiment.season.protocol
    try:
        estimate = stats.chapman(**experiment.counts)
    except stats.NotEstimableError:
        return None
    replicates = stats.chapman_replicates(
        **experiment.counts, replicates=protocol.replicates, rng=protocol.rng(experiment.label)
    )
    return Abundance("chapman", estimate.value, estimate.se, replicates, estimate.cautions)


class DarrochFits:
    """Both forms of Darroch's estimator for an experiment. Each is None if it cannot be made."""

    def __init__(self, experiment: Experiment, pooled: Abundance | None) -> None:
        self._experiment = experiment
        self._pooling: stats.PooledDarroch | None = None
        self.closed_form: Darroch | None = None
        self.ml: DarrochML | None = None
        if pooled is None:
            return
        try:
            self._pooling = pooling = stats.darroch_pooled(**table_counts(experiment.table))
        except stats.NotEstimableError:
            return
        marking, recovery = experiment.table["marking"], experiment.table["recovery"]
        rows = [[marking[i] for i in group] for group in pooling.marking_groups]
        self.ml = {
            "estimate": pooling.fit.value,
            "se": pooling.fit.se,
            "difference_from_pooled": pooling.fit.value - pooled.value,
            "marking": rows,
            "recovery": [[recovery[j] for j in group] for group in pooling.recovery_groups],
            "by_marking_stratum": pooling.fit.by_marking_stratum.tolist(),
            "on_boundary": [" + ".join(rows[i]) for i in pooling.fit.on_boundary],
            "replicates": None,
            "replicates_not_fitted": None,
        }
        if len(pooling.marking_groups) == len(pooling.recovery_groups):
            exact = stats.darroch(
                released=pooling.released, recaptured=pooling.recaptured, unmarked=pooling.unmarked
            )
            possible = exact.value > 0
            self.closed_form = {
                "estimate": exact.value if possible else None,
                "se": exact.se if possible else None,
                "admissible": exact.admissible,
            }

    def bootstrap(self) -> Abundance | None:
        """The maximum-likelihood form as the chosen estimate. Records its replicates in `ml`."""
        if self._pooling is None or self.ml is None:
            return None
        protocol, pooling = self._experiment.season.protocol, self._pooling
        asked = min(protocol.replicates, _DARROCH_REPLICATES)
        fitted = stats.darroch_replicates(
            released=pooling.released,
            recaptured=pooling.recaptured,
            unmarked=pooling.unmarked,
            replicates=asked,
            rng=protocol.rng(self._experiment.label, "darroch"),
        )
        if len(fitted) < 2:
            return None
        failed = asked - len(fitted)
        self.ml["replicates"], self.ml["replicates_not_fitted"] = asked, failed
        cautions = [
            f'The Darroch fit puts no unmarked fish in stratum "{name}", which is unlikely. '
            "Use the total, not its split among strata, and consider pooling that stratum."
            for name in self.ml["on_boundary"]
        ]
        if len(self._experiment.recaptured) <= stats.FEW_RECAPTURES:
            cautions.insert(0, "The Darroch estimate is unreliable with 7 recaptures or fewer.")
        if failed > 0.05 * asked:
            cautions.append(
                f"{failed:,} of {asked:,} Darroch replicates could not be fitted, so the interval "
                "may be too narrow. Pool the thinnest strata."
            )
        # Its fewer replicates are used in turn, to pair with those of the other classes.
        replicates = np.resize(fitted, protocol.replicates)
        return Abundance("darroch", pooling.fit.value, pooling.fit.se, replicates, tuple(cautions))
