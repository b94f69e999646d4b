"""One size class's entry in the result."""

import numpy as np

from analysis.season._arrays import Floats
from analysis.season.cautions import Cautions
from analysis.season.diagnostics.assumptions import assumptions, topics_in_doubt
from analysis.season.diagnostics.class_cautions import lower_bound
from analysis.season.estimators.choice import SizeClassEstimate
from analysis.season.experiment.abundance import figure
from analysis.season.experiment.experiment import Experiment
from analysis.season.result import (
    ClassResult,
    LengthDistributions,
    SiteCount,
    Source,
    TagLoss,
)

_MAX_LENGTHS = 120


def class_result(estimate: SizeClassEstimate, loss: TagLoss, cautions: Cautions) -> ClassResult:
    """Return a class's entry in the result, given its own cautions."""
    experiment, abundance, parts = estimate.experiment, estimate.abundance, estimate.parts
    source = _common_source({part.source for part in parts})
    inriver, findings = figure(abundance), assumptions(estimate, source, loss)
    size: ClassResult = {
        "marked": len(experiment.marked),
        "inspected": len(experiment.inspected),
        "recaptured": len(experiment.recaptured),
        "method": estimate.used.name,
        "recommended_method": estimate.recommended.name,
        "reliable": cautions.reliable,
        "few_recaptures": estimate.rests_on_few_recaptures,
        "too_few_to_test": experiment.few_recaptures,
        "estimate": inriver["estimate"],
        "se": inriver["se"],
        "ci": inriver["ci"],
        "se_analytic": abundance.se_analytic if abundance else None,
        "bias": abundance.summary.bias if abundance and not abundance.interval else None,
        "lower_bound": lower_bound(estimate),
        "histogram": abundance.histogram() if abundance else None,
        "tests": experiment.tests,
        "fair_events": sorted(experiment.fair_events),
        "assumptions": findings,
        "in_doubt": topics_in_doubt(estimate, findings),
        "strata": experiment.table,
        "by_site": _by_site(experiment),
        "length_distributions": _length_distributions(experiment),
        "composition_from": source,
        "recommended_composition_from": _common_source(
            {part.experiment.recommended_source for part in parts}
        ),
        "cautions": cautions.messages,
    }
    for each in estimate.candidates:
        each.record(size, used=estimate.used)
    return size


def _common_source(sources: set[Source]) -> Source:
    """Return the source of composition that all parts share, or else "both events"."""
    return next(iter(sources)) if len(sources) == 1 else "both events"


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
    """Return the empirical cumulative distributions of length in M, C and R."""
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
    if steps.size > _MAX_LENGTHS:
        steps = steps[np.linspace(0, steps.size - 1, _MAX_LENGTHS).round().astype(int)]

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
