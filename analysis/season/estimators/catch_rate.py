"""The fallback for a season with too few recaptures: abundance from the surveys' catch rate."""

from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from analysis import stats
from analysis.formatting import counted, decimal, of_classes
from analysis.season._arrays import UNKNOWN
from analysis.season._protocol import random_stream
from analysis.season.estimators.base import Alternative, Estimator, Passage
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.experiment import Experiment
from analysis.season.result import CatchRate, ClassResult, Result


class CatchRateEstimator(Estimator):
    name, label, phrase = "cpue", "Survey catch rate", "an estimate from the survey catch rate"
    allows_splits, from_recaptures = True, False
    interval_note = "The catch rate's SE and interval are those of its regression."

    def recommended_because(self) -> str | None:
        needed = self._rate and self._rate["final"] and self.experiment.few_recaptures
        return f"there are {stats.FEW_RECAPTURES} recaptures or fewer" if needed else None

    def asked_for(self) -> bool:
        return super().asked_for() and self.definition.name == self.protocol.goal_class_name

    def fit(self) -> Abundance | None:
        if not (rate := self._rate):
            return None
        rng = random_stream(self.protocol, self.experiment.label, self.name)
        error = rng.standard_normal(self.protocol.replicates)
        # Standardised, so that the replicates have exactly the regression's standard error.
        replicates = rate["estimate"] + rate["se"] * (error - error.mean()) / error.std(ddof=1)
        return Abundance(self.name, rate["estimate"], rate["se"], replicates)

    def objections(self) -> list[str]:
        rate, objections = self._rate, self._extrapolation()
        if rate and rate["years"] <= stats.FEW_YEARS:
            reach = stdtrit(rate["years"] - 1, 0.975) * rate["se"]
            objections.append(
                f"The catch-rate model has only {rate['years']} past years, so its interval is too "
                f"narrow. Allowing for that, it is {reach:,.0f} fish either way."
            )
        return objections + self._not_final()

    def side_remarks(self, *, wanted: bool, chosen: Estimator) -> list[str]:
        needed = wanted or (self.experiment.few_recaptures and chosen.from_recaptures)
        return self._not_final() + self._extrapolation() if needed else []

    def record(self, size: ClassResult, *, chosen: Estimator) -> None:
        size["catch_rate"] = self._rate

    def _extrapolation(self) -> list[str]:
        return [caution] if self._rate and (caution := self._rate["extrapolation"]) else []

    def _not_final(self) -> list[str]:
        if not self._rate or self._rate["final"]:
            return []
        return [
            f"The survey catch rate so far suggests {self._rate['estimate']:,.0f} fish, but it "
            "holds only for a finished season."
        ]

    @cached_property
    def _rate(self) -> CatchRate | None:
        if self.definition.name != self.protocol.goal_class_name:
            return None
        try:
            return _catch_rate(self.experiment)
        except stats.NotEstimableError as error:
            if self.experiment.few_recaptures or self.protocol.decisions.estimator == self.name:
                self.remarks.append(f"The survey catch rate gives no estimate. {error}")
            return None

    @classmethod
    def alternatives(cls, size: ClassResult) -> list[Alternative]:
        if not (rate := size["catch_rate"]) or size["method"] == cls.name:
            return []
        remarks = [] if rate["final"] else ["Holds only for a finished season"]
        if rate["extrapolation"]:
            remarks.append("An extrapolation, far outside the past years' catch rates")
        return [Alternative(cls.label, rate["estimate"], rate["se"], remark=". ".join(remarks))]

    @classmethod
    def basis(cls, size: ClassResult, name: str) -> str:
        rate = size["catch_rate"]
        assert rate
        return (
            f"The index tributaries gave {rate['fish']:,} fish in "
            f"{counted(rate['survey_days'], 'survey day')}, and each fish a day stands for "
            f"{decimal(rate['slope'], 1)} in the run."
        )

    @classmethod
    def methods(cls, result: Result) -> list[Passage]:
        return [
            Passage(
                f"The abundance of {of_classes([name])} was predicted from the fish inspected "
                "per survey day at the index tributaries, by a regression through the origin on "
                f"{counted(rate['years'], 'past year')}. Its standard error is that of a new "
                "observation."
            )
            for name, size in cls.used_for(result).items()
            if (rate := size["catch_rate"])
        ]


def _catch_rate(experiment: Experiment) -> CatchRate | None:
    """Raises `NotEstimableError` if the protocol has a model that cannot be used yet."""
    season = experiment.season
    protocol = season.protocol
    if protocol.catch_rate is None:
        return None
    history = [year for year in protocol.catch_rate.history if year.year != protocol.year]
    model = stats.catch_rate_model(
        fish_per_day=[year.fish_per_day for year in history],
        abundance=[year.estimate for year in history],
    )
    fish, surveys = season.census.second, season.tables["survey_days"]
    sites = protocol.catch_rate.sites
    fish_sites = fish.site.recode(sites)
    # A day with fish was surveyed, even if its field notes are missing.
    site = np.concatenate([fish_sites, surveys.labelled("site").recode(sites)])
    day = np.concatenate([fish.day, surveys.days()])
    days = np.unique((day * len(sites) + site)[(site != UNKNOWN) & ~np.isnan(day)]).size
    inspected = int((fish_sites[experiment.inspected] != UNKNOWN).sum())
    if not inspected:
        raise stats.NotEstimableError("No fish has been inspected at the index tributaries.")
    estimate = model.predict(inspected / days)
    return {
        "fish": inspected,
        "survey_days": days,
        "fish_per_day": inspected / days,
        "slope": model.slope,
        "years": model.years,
        "estimate": estimate.value,
        "se": estimate.se,
        "final": season.stage.over,
        "extrapolation": " ".join(estimate.cautions) or None,
    }
