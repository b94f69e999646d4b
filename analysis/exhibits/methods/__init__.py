"""Each estimator in words: its methods for the report, and its lines in tables.

`analysis.season.estimators` fits them. Each one listed there has its `Description` here.
"""

from analysis.exhibits.methods.base import Description
from analysis.exhibits.methods.catch_rate import CatchRateDescription
from analysis.exhibits.methods.chapman import ChapmanDescription
from analysis.exhibits.methods.darroch import DarrochDescription
from analysis.exhibits.methods.joint import JointDescription
from analysis.exhibits.methods.size_fraction import SizeFractionDescription
from analysis.exhibits.methods.stratified import StratifiedDescription

#: By the estimator's name, in the order in which a report gives them.
DESCRIPTIONS: dict[str, Description] = {
    each.estimator.name: each
    for each in (
        ChapmanDescription(),
        DarrochDescription(),
        StratifiedDescription(),
        JointDescription(),
        CatchRateDescription(),
        SizeFractionDescription(),
    )
}
