"""Estimators and tests for two-event mark-recapture studies, on plain numbers and arrays.

Needs only numpy and scipy. An estimator raises `NotEstimableError` when the counts are impossible
or too thin, a test that cannot be made gives None, and warnings are in a result's `cautions`.

The methods are grouped in `abundance`, `biology`, `comparisons`, `joint` and `planning`. Import
them from here: only the names in `__all__` are promised to stay.
"""

from analysis.stats._bootstrap import BootstrapSummary, bootstrap_summary, percentile_interval
from analysis.stats._results import CautionText, Comparison, Estimate, NotEstimableError
from analysis.stats.abundance.catch_rate import FEW_YEARS, CatchRateModel, catch_rate_model
from analysis.stats.abundance.chapman import FEW_RECAPTURES, chapman, chapman_replicates
from analysis.stats.abundance.darroch import DarrochEstimate, darroch
from analysis.stats.abundance.darroch_ml import DarrochFit, darroch_ml, darroch_replicates
from analysis.stats.abundance.darroch_pooled import PooledDarroch, darroch_pooled
from analysis.stats.abundance.expansion_factor import ExpansionFactor, expansion_factor
from analysis.stats.abundance.length_break import length_break
from analysis.stats.abundance.lower_bound import abundance_lower_bound
from analysis.stats.abundance.marks_stayed import marks_stayed, marks_stayed_replicates
from analysis.stats.abundance.size_fraction import size_fraction, size_fraction_replicates
from analysis.stats.biology.composition import Composition, composition, composition_replicates
from analysis.stats.biology.cwt_fraction import cwt_fraction
from analysis.stats.biology.egg_production import egg_production, egg_production_replicates
from analysis.stats.biology.proportion import proportion
from analysis.stats.comparisons.chi_square import chi_square
from analysis.stats.comparisons.consistency import ConsistencyTests, consistency_tests
from analysis.stats.comparisons.kolmogorov_smirnov import kolmogorov_smirnov
from analysis.stats.comparisons.selectivity import ENOUGH_RECAPTURES, Case, selectivity_case
from analysis.stats.joint.curves import CatchCurve
from analysis.stats.joint.estimate import JointEstimate
from analysis.stats.joint.fit import JointFit, joint_model, joint_model_from_table
from analysis.stats.joint.replicates import JointReplicates, JointShare
from analysis.stats.planning.expected_catches import ExpectedCatches, expected_catches
from analysis.stats.planning.run_outlook import OUTLOOK_YEARS, RunOutlook, run_outlook
from analysis.stats.planning.sample_size import age_sample_size, inspections_needed, sex_sample_size
from analysis.stats.planning.sibling_forecast import SiblingForecast, sibling_forecast

__all__ = [
    "ENOUGH_RECAPTURES",
    "FEW_RECAPTURES",
    "FEW_YEARS",
    "OUTLOOK_YEARS",
    "BootstrapSummary",
    "Case",
    "CatchCurve",
    "CatchRateModel",
    "CautionText",
    "Comparison",
    "Composition",
    "ConsistencyTests",
    "DarrochEstimate",
    "DarrochFit",
    "Estimate",
    "ExpansionFactor",
    "ExpectedCatches",
    "JointEstimate",
    "JointFit",
    "JointReplicates",
    "JointShare",
    "NotEstimableError",
    "PooledDarroch",
    "RunOutlook",
    "SiblingForecast",
    "abundance_lower_bound",
    "age_sample_size",
    "bootstrap_summary",
    "catch_rate_model",
    "chapman",
    "chapman_replicates",
    "chi_square",
    "composition",
    "composition_replicates",
    "consistency_tests",
    "cwt_fraction",
    "darroch",
    "darroch_ml",
    "darroch_pooled",
    "darroch_replicates",
    "egg_production",
    "egg_production_replicates",
    "expansion_factor",
    "expected_catches",
    "inspections_needed",
    "joint_model",
    "joint_model_from_table",
    "kolmogorov_smirnov",
    "length_break",
    "marks_stayed",
    "marks_stayed_replicates",
    "percentile_interval",
    "proportion",
    "run_outlook",
    "selectivity_case",
    "sex_sample_size",
    "sibling_forecast",
    "size_fraction",
    "size_fraction_replicates",
]
