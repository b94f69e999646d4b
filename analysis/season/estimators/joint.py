"""The joint model of length, sex and strata, which needs no preliminary tests."""

import math
from dataclasses import replace

from scipy.special import ndtr

from analysis import stats
from analysis.formatting import fish, fish_interval, p_value
from analysis.season.cautions import Caution, catalog
from analysis.season.counting.census import Group
from analysis.season.estimators.base import DIFFERENCE_ALPHA, Estimator, Fit
from analysis.season.estimators.darroch import DarrochEstimator
from analysis.season.estimators.joint_run import NAME, JointRun
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import ClassResult, Result

# In SEs of the chosen estimate. Two estimates from the same fish can differ significantly, and yet
# by too little to matter.
_MIN_DIFFERENCE_IN_SE = 0.5


class JointEstimator(Estimator):
    name, label, phrase = NAME, "Joint model", "the joint model's estimate"
    remedies = dict.fromkeys(
        ("length", "sex", "mixing", "composition"), "The joint model allows for it."
    )
    bootstrapped, fits_whole_run = False, True

    def recommended_because(self) -> None:
        """Return None, since the plans' rule never recommends the joint model.

        That keeps published figures as they are.
        """

    def is_requested(self) -> bool:
        return self.protocol.decisions.estimator == self.name

    def fit(self) -> Fit:
        run, name = self._run, self.definition.name
        if run.fit is None:
            return Fit(None)
        abundance = run.abundance(name)
        return Fit(
            abundance,
            run.cautions,
            at_least=None if abundance else run.at_least(name),
            source=self.protocol.decisions.composition_from or "both events",
            whole_run=run,
        )

    @property
    def _run(self) -> JointRun:
        return self.experiment.season.cached(JointRun)

    def cautions_if_unused(self, *, wanted: bool, used: Estimator) -> list[Caution]:
        if wanted:
            return [self._run.failure] if self._run.failure else []
        joint, p = self._run.figure(self.definition.name), self._difference_p(used)
        other = used.fitted.abundance
        if not (joint and other) or p is None or p >= DIFFERENCE_ALPHA:
            return []
        gap = (joint["estimate"] or 0) - other.value
        if abs(gap) < _MIN_DIFFERENCE_IN_SE * other.se_analytic:
            return []
        return [
            catalog.JOINT_MODEL_DISAGREES(
                estimate=fish(joint["estimate"]),
                interval=fish_interval(joint["ci"]),
                direction="higher" if gap > 0 else "lower",
                p=f"P {'' if p < 0.001 else '= '}{p_value(p)}",
            )
        ]

    def record(self, size: ClassResult, *, used: Estimator) -> None:
        size["joint"] = joint = self._run.figure(self.definition.name)
        if joint and used is not self:
            joint["difference_p"] = self._difference_p(used)

    @classmethod
    def record_season(cls, season: CountedSeason, result: Result) -> None:
        result["joint_model"] = season.cached(JointRun).as_result()

    def _difference_p(self, used: Estimator) -> float | None:
        """Return the P-value of the difference from the `used` estimate, or None if untestable."""
        fit, estimate = self._run.fit, self._run.estimate(self.definition.name)
        if not (fit and estimate and estimate.value and used.fitted.abundance):
            return None
        if not used.from_recaptures:
            joint = self.experiment.season.marks_stayed.estimate(estimate.value, estimate.se or 0)
            return _p_if_independent(joint, used.fitted.abundance)
        if self.experiment.few_recaptures:
            return None
        position = self.protocol.class_names.index(self.definition.name)
        if isinstance(used, DarrochEstimator) and used.pooling:
            test = fit.against_darroch(self._in_season_order(used.pooling), size_class=position)
        elif groups := _pooled_groups(used):
            test = fit.against_chapman(
                size_class=position, parts=self._run.fish.group_codes(groups)
            )
        else:  # strata within strata, for which there is no test
            test = None
        return test.p if test else None

    def _in_season_order(self, pooling: stats.PooledDarroch) -> stats.PooledDarroch:
        """Renumber pooled strata from their positions in the class's table to the season's.

        A class's table omits the strata in which it has no fish.
        """
        table, strata = self.experiment.table, self.experiment.season.strata
        marking, recovery = (
            tuple(tuple(labels.index(own[i]) for i in group) for group in groups)
            for groups, own, labels in (
                (pooling.marking_groups, table["marking"], strata.marking.labels),
                (pooling.recovery_groups, table["recovery"], strata.recovery.labels),
            )
        )
        return replace(pooling, marking_groups=marking, recovery_groups=recovery)


def _pooled_groups(estimator: Estimator) -> list[Group]:
    """Return the groups of fish whose Chapman estimates add up to its estimate, if any do."""
    fit = estimator.fitted
    parts = [(part.experiment, part.abundance) for part in fit.strata]
    parts = parts or [(estimator.experiment, fit.abundance)]
    pooled = all(abundance is experiment.pooled for experiment, abundance in parts)
    return [experiment.group for experiment, _ in parts] if pooled else []


def _p_if_independent(joint: stats.Estimate, other: Abundance) -> float:
    """Return the two-sided P-value for the difference of two independent log-normal estimates."""
    gap = math.log(joint.value / other.value)
    spread = math.hypot(joint.se / joint.value, other.se_analytic / other.value)
    return float(2 * ndtr(-abs(gap) / spread))
