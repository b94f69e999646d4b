"""One model for length, sex and strata together, which chooses nothing by test."""

import math
from dataclasses import replace

from scipy.special import ndtr

from analysis import stats
from analysis.formatting import fish, fish_interval, of_classes, p_value
from analysis.season.estimators.base import BEYOND_CHANCE, Alternative, Estimator, Passage
from analysis.season.estimators.darroch import DarrochEstimator
from analysis.season.estimators.joint_run import NAME, JointRun
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import ClassResult, Result, Source

# In SEs of the chosen estimate. Two estimates from the same fish can differ surely, and by nothing.
_WORTH_SAYING = 0.5


class JointEstimator(Estimator):
    name, label, phrase = NAME, "Joint model", "the joint model's estimate"
    references = {
        **DarrochEstimator.references,
        "Huggins (1989)": "Huggins, R. M. 1989. On the statistical analysis of capture "
        "experiments. Biometrika 76:133–140.",
    }
    remedies = dict.fromkeys(
        ("length", "sex", "mixing", "composition"), "The joint model allows for it."
    )
    interval_note = "The joint model's SE and interval are from its likelihood."

    def recommended_because(self) -> None:
        """The plans' rule does not know it, so that published figures stay as they are."""

    def asked_for(self) -> bool:
        return self.protocol.decisions.estimator == self.name

    def fit(self) -> Abundance | None:
        self.remarks += self.whole_run.cautions
        return self.whole_run.abundance(self.definition.name)

    @property
    def whole_run(self) -> JointRun:
        return self.experiment.season.once(JointRun)

    @property
    def gives_way(self) -> bool:
        return self.abundance is None and self.whole_run.fit is None

    @property
    def at_least(self) -> int | None:
        return None if self.abundance else self.whole_run.at_least(self.definition.name)

    @property
    def source(self) -> Source:
        return self.protocol.decisions.composition_from or "both events"

    def side_remarks(self, *, wanted: bool, chosen: Estimator) -> list[str]:
        if wanted:
            return [self.whole_run.problem]
        joint, p = self.whole_run.figure(self.definition.name), self._against(chosen)
        if not (joint and chosen.abundance) or p is None or p >= BEYOND_CHANCE:
            return []
        gap = (joint["estimate"] or 0) - chosen.abundance.value
        if abs(gap) < _WORTH_SAYING * chosen.abundance.se_analytic:
            return []
        way = "higher" if gap > 0 else "lower"
        return [
            f"The joint model, which allows for length, sex and strata at once, gives "
            f"{fish(joint['estimate'])} ({fish_interval(joint['ci'])}). That is {way} than this "
            f"estimate by more than chance (P {'' if p < 0.001 else '= '}{p_value(p)}), so an "
            "assumption of this one has probably failed."
        ]

    def record(self, size: ClassResult, *, chosen: Estimator) -> None:
        size["joint"] = joint = self.whole_run.figure(self.definition.name)
        if joint and chosen is not self:
            joint["difference_p"] = self._against(chosen)

    @classmethod
    def record_season(cls, season: CountedSeason, result: Result) -> None:
        result["joint_model"] = season.once(JointRun).as_result()

    def _against(self, chosen: Estimator) -> float | None:
        """The P of its difference from the chosen estimate. None if either is not to be had."""
        fit, estimate = self.whole_run.fit, self.whole_run.estimate(self.definition.name)
        if not (fit and estimate and estimate.value and chosen.abundance):
            return None
        if not chosen.from_recaptures:
            joint = self.experiment.season.marks_stayed.estimate(estimate.value, estimate.se or 0)
            return _p_if_independent(joint, chosen.abundance)
        if self.experiment.few_recaptures:
            return None
        position = self.protocol.class_names.index(self.definition.name)
        if isinstance(chosen, DarrochEstimator) and chosen.pooling:
            test = fit.against_darroch(self._in_season_order(chosen.pooling), size_class=position)
        elif all(part.abundance is part.experiment.pooled for part in chosen.parts):
            parts = self.whole_run.fish.numbered([part.experiment.group for part in chosen.parts])
            test = fit.against_chapman(size_class=position, parts=parts)
        else:  # strata within strata, for which there is no test
            test = None
        return test.p if test else None

    def _in_season_order(self, pooling: stats.PooledDarroch) -> stats.PooledDarroch:
        """A class's table lacks the strata in which it has no fish, and so numbers them anew."""
        table, strata = self.experiment.table, self.experiment.season.strata
        marking, recovery = (
            tuple(tuple(labels.index(own[i]) for i in group) for group in groups)
            for groups, own, labels in (
                (pooling.marking_groups, table["marking"], strata.marking.labels),
                (pooling.recovery_groups, table["recovery"], strata.recovery.labels),
            )
        )
        return replace(pooling, marking_groups=marking, recovery_groups=recovery)

    @classmethod
    def alternatives(cls, size: ClassResult) -> list[Alternative]:
        if not (joint := size["joint"]) or size["method"] == cls.name:
            return []
        remark = ""
        if joint["at_least"] is not None:
            remark = f"At least {fish(joint['at_least'])}"
        elif joint["difference_p"] is not None:
            remark = f"P of the difference: {p_value(joint['difference_p'])}"
        return [Alternative(cls.label, joint["estimate"], joint["se"], joint["ci"], remark)]

    @classmethod
    def methods(cls, result: Result) -> list[Passage]:
        if not (names := cls.used_for(result)):
            return []
        sex = ", by sex," if result["joint_model"]["by_sex"] else ""
        return [
            Passage(
                f"The abundance of {of_classes(names)} was estimated with one model for all size "
                "classes, which joins the conditional likelihood of Huggins (1989) to the strata "
                "of Darroch (1961). In each event, the log odds of catching a fish varied by "
                f"stratum{sex} and with length, as a line and a natural cubic spline. The share "
                "of fish that went from each marking stratum to each recovery stratum varied with "
                "length too. Mild Gaussian penalties took the place of choosing by test. With P a "
                "fish's chance of being seen at all, and the sum over the fish that were seen:",
                formula="N = Σ 1 / P",
            ),
            Passage(
                "Each fish's odds of going unseen were corrected for bias. The standard error is "
                "by the delta method, and the 95% interval is log-normal in the fish that were not "
                "seen. A class whose upper limit was over ten times its lower is given only as a "
                f"lower limit. Each of {result['replicates']:,} replicates drew all classes "
                "together, and gave the chance of the goal. The same model weighted each fish for "
                "composition, and a fish of unknown age or sex took the shares of its 50 mm class."
            ),
        ]


def _p_if_independent(joint: stats.Estimate, other: Abundance) -> float:
    """For an estimate that other fish gave. Both are taken as log-normal."""
    gap = math.log(joint.value / other.value)
    spread = math.hypot(joint.se / joint.value, other.se_analytic / other.value)
    return float(2 * ndtr(-abs(gap) / spread))
