"""The third step of the analysis: choosing an estimator for each size class, and fitting it.

`choice` picks one of `ESTIMATORS` from the experiment's tests and the leader's decisions. The
mathematics is in `analysis.stats`.

To add one, subclass `Estimator` in a file of its own, and list it here. Then give it its words for
pages and reports, in `analysis.exhibits.methods`.
"""

from analysis.season.estimators.base import Estimator
from analysis.season.estimators.catch_rate import CatchRateEstimator
from analysis.season.estimators.chapman import ChapmanEstimator
from analysis.season.estimators.darroch import DarrochEstimator
from analysis.season.estimators.joint import JointEstimator
from analysis.season.estimators.size_fraction import SizeFractionEstimator
from analysis.season.estimators.stratified import StratifiedEstimator

#: By name. Of those that apply to a class, the last is recommended.
ESTIMATORS: dict[str, type[Estimator]] = {
    estimator.name: estimator
    for estimator in (
        ChapmanEstimator,
        DarrochEstimator,
        StratifiedEstimator,
        JointEstimator,
        CatchRateEstimator,
        SizeFractionEstimator,
    )
}


def choosable_estimators() -> list[str]:
    """Return the names that `[decisions] estimator` may take."""
    return [name for name, estimator in ESTIMATORS.items() if estimator.choosable]
