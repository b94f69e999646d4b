"""The fallback for a season with too few recaptures: abundance from the surveys' catch rate."""

from functools import cached_property

import numpy as np
from scipy.special import stdtrit

from analysis import stats
from analysis.season._arrays import UNKNOWN
from analysis.season._protocol import random_stream
from analysis.season.cautions import Caution, catalog
from analysis.season.estimators.base import Estimator, Fit
from analysis.season.experiment.abundance import Abundance
from analysis.season.experiment.experiment import Experiment
from analysis.season.result import CatchRate, ClassResult


class CatchRateEstimator(Estimator):
    name, label, phrase = "cpue", "Survey catch rate", "an estimate from the survey catch rate"
    allows_splits, from_recaptures = True, False
    bootstrapped = False

    def recommended_because(self) -> str | None:
        needed = self._rate and self._rate["final"] and self.experiment.few_recaptures
        return f"there are {stats.FEW_RECAPTURES} recaptures or fewer" if needed else None

    def is_requested(self) -> bool:
        return super().is_requested() and self.definition.name == self.protocol.goal_class_name

    def fit(self) -> Fit:
        if not (rate := self._rate):
            return Fit(None, self._failure())
        rng = random_stream(self.protocol, self.experiment.label, self.name)
        error = rng.standard_normal(self.protocol.replicates)
        # Standardised, so that the replicates have exactly the regression's standard error.
        replicates = rate["estimate"] + rate["se"] * (error - error.mean()) / error.std(ddof=1)
        cautions = [*_extrapolated(rate), *_few_years(rate), *_not_final(rate)]
        return Fit(Abundance(self.name, rate["estimate"], rate["se"], replicates), cautions)

    def cautions_if_unused(self, *, wanted: bool, used: Estimator) -> list[Caution]:
        if not (self.experiment.few_recaptures and used.from_recaptures):
            return []
        if rate := self._rate:
            return [*_not_final(rate), *_extrapolated(rate)]
        return self._failure()

    def record(self, size: ClassResult, *, used: Estimator) -> None:
        size["catch_rate"] = self._rate

    @property
    def _rate(self) -> CatchRate | None:
        return None if isinstance(self._attempt, Caution) else self._attempt

    def _failure(self) -> list[Caution]:
        return [self._attempt] if isinstance(self._attempt, Caution) else []

    @cached_property
    def _attempt(self) -> CatchRate | Caution | None:
        """Return the prediction, or why there is none. None if the class has no such model."""
        if self.definition.name != self.protocol.goal_class_name:
            return None
        try:
            return _catch_rate(self.experiment)
        except stats.NotEstimableError as error:
            return catalog.CATCH_RATE_FAILED(problem=error.problem)


def _extrapolated(rate: CatchRate) -> list[Caution]:
    finding = rate["extrapolation"]
    return [catalog.CATCH_RATE_EXTRAPOLATED(finding=finding)] if finding else []


def _few_years(rate: CatchRate) -> list[Caution]:
    if rate["years"] > stats.FEW_YEARS:
        return []
    margin = float(stdtrit(rate["years"] - 1, 0.975) * rate["se"])
    return [catalog.CATCH_RATE_FEW_YEARS(years=rate["years"], margin=margin)]


def _not_final(rate: CatchRate) -> list[Caution]:
    return [] if rate["final"] else [catalog.CATCH_RATE_NOT_FINAL(estimate=rate["estimate"])]


def _catch_rate(experiment: Experiment) -> CatchRate | None:
    """Predict abundance from this season's catch rate, or return None if there is no model.

    Raise `NotEstimableError` if the protocol has a model that cannot be used yet.
    """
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
        # A survey that found no fish lowers the rate, so `as_of` must not have left any out.
        "final": season.stage.over and not surveys.has_later_rows,
        "extrapolation": " ".join(estimate.cautions) or None,
    }
