"""The fallback for a season with too few recaptures: abundance from the surveys' catch rate."""

import numpy as np

from analysis import stats
from analysis.season._abundance import Abundance
from analysis.season._assumptions import Experiment
from analysis.season._table import UNKNOWN
from analysis.season.result import CatchRate


def catch_rate(experiment: Experiment) -> CatchRate | None:
    """Raises `NotEstimableError` if the protocol has a model that cannot be used yet."""
    season = experiment.season
    protocol, as_of = season.protocol, season.tables.as_of
    if protocol.catch_rate is None:
        return None
    history = [
        year
        for year in protocol.catch_rate.get("history") or ()
        if year.get("estimate") is not None and year.get("year", 0) != protocol.year
    ]
    model = stats.catch_rate_model(
        fish_per_day=[year["fish_per_day"] for year in history],
        abundance=[year["estimate"] for year in history],
    )
    fish, surveys = season.census.second, season.tables["survey_days"]
    sites = protocol.catch_rate.get("sites") or []
    fish_sites = fish.site.recode(sites)
    # A day with fish was surveyed, even if its field notes are missing.
    site = np.concatenate([fish_sites, surveys.labelled("site").recode(sites)])
    day = np.concatenate([fish.day, surveys.days()])
    days = np.unique((day * len(sites) + site)[(site != UNKNOWN) & ~np.isnan(day)]).size
    inspected = int((fish_sites[experiment.inspected] != UNKNOWN).sum())
    if not inspected:
        raise stats.NotEstimableError("No fish has been inspected at the index tributaries.")
    estimate = model.predict(inspected / days)
    cut_short = as_of is not None and (protocol.ends is None or as_of.toordinal() < protocol.ends)
    return {
        "fish": inspected,
        "survey_days": days,
        "fish_per_day": inspected / days,
        "slope": model.slope,
        "years": model.years,
        "estimate": estimate.value,
        "se": estimate.se,
        "final": protocol.finished and not cut_short,
    }


def catch_rate_abundance(experiment: Experiment, rate: CatchRate) -> Abundance:
    protocol = experiment.season.protocol
    error = protocol.rng(experiment.label, "cpue").standard_normal(protocol.replicates)
    # Standardised, so that the replicates have exactly the regression's standard error.
    replicates = rate["estimate"] + rate["se"] * (error - error.mean()) / error.std(ddof=1)
    return Abundance("cpue", rate["estimate"], rate["se"], replicates)
