"""Estimators and tests for two-event mark-recapture studies, on plain numbers and arrays.

Needs only numpy and scipy. An estimator raises `NotEstimableError` when the counts are impossible
or too thin, a test that cannot be made gives None, and doubts travel in a result's `cautions`.
"""

from analysis.stats._bootstrap import BootstrapSummary, bootstrap_summary, percentile_interval
from analysis.stats._catch_rate import FEW_YEARS, CatchRateModel, catch_rate_model
from analysis.stats._chapman import FEW_RECAPTURES, chapman, chapman_replicates
from analysis.stats._chi_square import chi_square
from analysis.stats._composition import Composition, composition, composition_replicates
from analysis.stats._consistency import ConsistencyTests, consistency_tests
from analysis.stats._cwt_fraction import cwt_fraction
from analysis.stats._darroch import DarrochEstimate, darroch
from analysis.stats._darroch_ml import DarrochFit, darroch_ml, darroch_replicates
from analysis.stats._darroch_pooled import PooledDarroch, darroch_pooled
from analysis.stats._egg_production import egg_production, egg_production_replicates
from analysis.stats._expansion_factor import ExpansionFactor, expansion_factor
from analysis.stats._expected_catches import ExpectedCatches, expected_catches
from analysis.stats._joint._curves import CatchCurve
from analysis.stats._joint._estimate import JointEstimate
from analysis.stats._joint._fit import JointFit, joint_model, joint_model_from_table
from analysis.stats._joint._replicates import JointReplicates, JointShare
from analysis.stats._kolmogorov_smirnov import kolmogorov_smirnov
from analysis.stats._length_break import length_break
from analysis.stats._lower_bound import abundance_lower_bound
from analysis.stats._marks_stayed import marks_stayed, marks_stayed_replicates
from analysis.stats._proportion import proportion
from analysis.stats._results import Comparison, Estimate, NotEstimableError
from analysis.stats._run_outlook import OUTLOOK_YEARS, RunOutlook, run_outlook
from analysis.stats._sample_size import age_sample_size, inspections_needed, sex_sample_size
from analysis.stats._selectivity import ENOUGH_RECAPTURES, Case, selectivity_case
from analysis.stats._sibling_forecast import SiblingForecast, sibling_forecast
from analysis.stats._size_fraction import size_fraction, size_fraction_replicates

__all__ = [
    "ENOUGH_RECAPTURES",
    "FEW_RECAPTURES",
    "FEW_YEARS",
    "OUTLOOK_YEARS",
    "BootstrapSummary",
    "Case",
    "CatchCurve",
    "CatchRateModel",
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
