"""One size class's entry in the result."""

import numpy as np

from analysis.season._abundance import figure
from analysis.season._assumptions import Experiment
from analysis.season._cautions import class_cautions, lower_bound
from analysis.season._choice import Part, SizeClassEstimate
from analysis.season._table import Floats
from analysis.season.result import (
    ClassResult,
    LengthDistributions,
    SiteCount,
    Source,
    Stratified,
    Stratum,
)

_MOST_LENGTHS = 120


def class_result(estimate: SizeClassEstimate) -> ClassResult:
    experiment, abundance, parts = estimate.experiment, estimate.abundance, estimate.parts
    return {
        "marked": len(experiment.marked),
        "inspected": len(experiment.inspected),
        "recaptured": len(experiment.recaptured),
        "method": estimate.method,
        "recommended_method": estimate.recommended,
        **figure(abundance),
        "se_analytic": abundance.se_analytic if abundance else None,
        "bias": abundance.summary.bias if abundance else None,
        "lower_bound": lower_bound(estimate),
        "histogram": abundance.histogram() if abundance else None,
        "pooled": figure(estimate.pooled),
        "darroch": estimate.darroch.closed_form,
        "darroch_ml": estimate.darroch.ml,
        "stratified": _stratified(estimate),
        "fraction": estimate.fraction,
        "catch_rate": estimate.catch_rate,
        "tests": experiment.tests,
        "strata": experiment.table,
        "by_site": _by_site(experiment),
        "length_distributions": _length_distributions(experiment),
        "composition_from": _together({part.experiment.source for part in parts}),
        "recommended_composition_from": _together(
            {part.experiment.recommended_source for part in parts}
        ),
        "cautions": class_cautions(estimate),
    }


def _together(sources: set[Source]) -> Source:
    return next(iter(sources)) if len(sources) == 1 else "both events"


def _stratified(estimate: SizeClassEstimate) -> Stratified | None:
    if estimate.split is None:
        return None
    return {
        "length_breaks": list(estimate.split.length_breaks),
        "by_sex": estimate.split.by_sex,
        "strata": [_stratum(part) for part in estimate.strata],
    }


def _stratum(part: Part) -> Stratum:
    marked, inspected, recaptured = part.experiment.counts.values()
    return {
        "label": part.label,
        "marked": marked,
        "inspected": inspected,
        "recaptured": recaptured,
        "method": part.abundance.method if part.abundance else "chapman",
        **figure(part.abundance),
        "tests": part.experiment.tests,
        "composition_from": part.experiment.source,
    }


def _by_site(experiment: Experiment) -> list[SiteCount]:
    sites = experiment.season.census.second.site
    inspected, recaptured = (
        np.bincount(sites.codes[rows], minlength=len(sites.labels)).tolist()
        for rows in (experiment.inspected, experiment.recaptured)
    )
    return [
        {"site": site, "inspected": caught, "recaptured": found}
        for site, caught, found in zip(sites.labels, inspected, recaptured, strict=True)
        if caught
    ]


def _length_distributions(experiment: Experiment) -> LengthDistributions:
    season = experiment.season
    marked, inspected, recaptured = (
        np.sort(lengths[~np.isnan(lengths)])
        for lengths in (
            season.census.first.length[experiment.marked],
            season.census.second.length[experiment.inspected],
            season.length_at_marking[experiment.recaptured],
        )
    )
    steps = np.unique(np.concatenate([marked, inspected]))
    if steps.size > _MOST_LENGTHS:
        steps = steps[np.linspace(0, steps.size - 1, _MOST_LENGTHS).round().astype(int)]

    def cumulative(lengths: Floats) -> list[float]:
        if not lengths.size:
            return []
        shares: list[float] = (
            (lengths.searchsorted(steps, "right") / lengths.size).round(3).tolist()
        )
        return shares

    return {
        "length_mm": steps.astype(int).tolist(),
        "marked": cumulative(marked),
        "inspected": cumulative(inspected),
        "recaptured": cumulative(recaptured),
    }
