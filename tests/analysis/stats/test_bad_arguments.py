"""Every argument of everything public, spoiled in each way in turn.

A new function or method needs a row in `CALLS`, with a valid value for each of its arguments.
"""

import dataclasses
import inspect
import math

import numpy as np
import pandas as pd
import pytest

from analysis import stats

pytestmark = pytest.mark.filterwarnings("error")

GAPS = [math.nan, np.float32("nan"), None, pd.NA]
NEVER_VALID = [math.inf, -math.inf, "many"]


@dataclasses.dataclass
class Argument:
    """A valid value, and which of the usual faults are no fault in it."""

    value: object
    whole: bool = False
    signed: bool = False
    optional: bool = False
    unmeasured: bool = False
    endless: bool = False
    needed_by: str | None = None


def count(value, **options):
    return Argument(value, whole=True, **options)


def amount(value, **options):
    return Argument(value, **options)


def signed(value):
    return Argument(value, signed=True)


def lengths(value):
    return Argument(value, signed=True, unmeasured=True)


SEED = count(1, optional=True)
LEVEL = {"confidence_level": amount(0.9)}
EXPERIMENT = {"marked": count(60), "inspected": count(50), "recaptured": count(10)}
STRATA = {
    "released": amount([500, 500]),
    "recaptured": amount([[80, 20], [10, 40]]),
    "unmarked": amount([400, 500]),
}
UNTRACED = {"untraced": amount([2, 1], optional=True)}
FEMALES = {
    "female_lengths": amount([800, 900]),
    "sampled": count(4),
    "intercept": signed(-7940),
    "slope": signed(20),
    "mse": amount(100),
}
SAMPLE = {"in_class": count(38), "in_reference": count(906)}
AIM = {"abundance": amount(1506), "margin": amount(0.1)} | LEVEL
RUN = stats.Estimate(1000, 100)
STAYED = {"stayed": count(40), "tracked": count(66)}
# Ten times over: two recaptures, two releases and two unmarked fish, one of each in each stratum.
FISH = {
    "marked": count([1, 1, 1, 1, 0, 0] * 10),
    "inspected": count([1, 1, 0, 0, 1, 1] * 10),
    "marking_stratum": count([0, 1] * 30, signed=True, optional=True),
    "recovery_stratum": count([0, 1] * 30, signed=True, optional=True),
    "length": amount([700, 720, 710, 730, 705] * 12, unmeasured=True, optional=True),
    "sex": count([0, 0, 1, 1] * 15, signed=True, optional=True),
    "size_class": count([0] * 60, optional=True),
}
CODES = [0, 1, 1, 0, 1] * 12
CLASS = {"size_class": count(0, optional=True)}
DARROCH = stats.darroch_pooled(released=[20, 20], recaptured=[[10, 0], [0, 10]], unmarked=[10, 10])

CALLS = {
    "abundance_lower_bound": EXPERIMENT | LEVEL,
    "age_sample_size": AIM | {"unreadable": amount(0.2)},
    "bootstrap_summary": {"replicates": signed([90, 110, 130]), "estimate": amount(100)} | LEVEL,
    "catch_rate_model": {"fish_per_day": amount([5, 10, 15]), "abundance": amount([16, 28, 46])},
    "chapman": EXPERIMENT,
    "chapman_replicates": EXPERIMENT | {"replicates": count(5), "rng": SEED},
    "chi_square": {"table": amount([[51, 27], [366, 168]])},
    "composition": {
        "counts": count([[30, 20], [5, 9]]),
        "abundance": amount([500, 200]),
        "covariance": amount([2500, 400]),
    },
    "composition_replicates": {
        "counts": count([30, 10]),
        "abundance": signed([900, 1100]),
        "rng": SEED,
    },
    "consistency_tests": STRATA | UNTRACED,
    "cwt_fraction": {
        "examined": count(400),
        "clipped": count(40),
        "checked": count(20),
        "tagged": count(18),
    },
    "darroch": STRATA,
    "darroch_ml": STRATA,
    "darroch_pooled": STRATA | UNTRACED | {"most_strata": count([2, 2], optional=True)},
    "darroch_replicates": STRATA | {"replicates": count(5), "rng": SEED},
    "egg_production": FEMALES | {"abundance": amount(RUN)},
    "egg_production_replicates": FEMALES | {"abundance": signed([900, 1100]), "rng": SEED},
    "expansion_factor": {
        "abundance": amount([400, 1200]),
        "se": amount([40, 90]),
        "peak_count": amount([100, 200]),
    },
    "expected_catches": {
        "run": amount([800, 200]),
        "gears": amount([[0.1, 0.2]]),
        "tributaries": amount([[0.25]]),
        "marked_fraction": amount(0.1, optional=True),
    },
    "inspections_needed": {"abundance": amount(1506), "marked": amount(92), "accuracy": amount(0.4)}
    | LEVEL,
    "joint_model": FISH | LEVEL,
    "joint_model_from_table": STRATA | UNTRACED | LEVEL,
    "kolmogorov_smirnov": {"first": lengths([600, 610, 720]), "second": lengths([700, 710, 730])},
    "length_break": {
        "marked": lengths([600] * 30 + [800] * 30),
        "recaptured": lengths([600] * 9 + [800] * 20),
    },
    "marks_stayed": STAYED | {"abundance": amount(RUN)},
    "marks_stayed_replicates": STAYED | {"abundance": signed([900, 1100]), "rng": SEED},
    "percentile_interval": {"replicates": signed([[90, 110, 130], [1, 2, 3]])} | LEVEL,
    "proportion": {"count": count(3), "of": count(78)},
    "run_outlook": {
        "past_runs": amount([2970, 4132, 3914, 5872, 10541, 6988, 5546]),
        "past_catches": amount([307, 466, 380, 570, 778, 725, 646]),
        "catch": amount(501),
        "catch_log_se": Argument(0.25, endless=True),
        "forecast": amount(5000, optional=True, needed_by="forecast_log_se"),
        "forecast_log_se": amount(0.25, optional=True),
    },
    "selectivity_case": {
        "marked_vs_recaptured": amount(0.5, optional=True),
        "inspected_vs_recaptured": amount(0.05, optional=True),
        "marked_vs_inspected": amount(0.5, optional=True),
        "recaptured": count(18, optional=True),
        "alpha": amount(0.1),
    },
    "sex_sample_size": AIM,
    "sibling_forecast": {
        "earlier": amount([10, 20, 30, 40]),
        "later": amount([26, 44, 64, 86]),
        "latest": amount(25),
    }
    | LEVEL,
    "size_fraction": SAMPLE | {"reference": amount(RUN)},
    "size_fraction_replicates": SAMPLE | {"reference": signed([900, 1100]), "rng": SEED},
    "CatchRateModel.predict": {"fish_per_day": amount(8)},
    "ConsistencyTests.all_fail": {"alpha": amount(0.1)},
    "ExpansionFactor.expand": {"peak_count": amount(150)},
    "JointFit.against_chapman": CLASS | {"parts": count(CODES, signed=True, optional=True)},
    "JointFit.against_darroch": CLASS | {"darroch": amount(DARROCH)},
    "JointFit.catch_curve": {
        "event": count(1),
        "stratum": count(1, optional=True),
        "sex": count(1, optional=True),
    },
    "JointFit.estimate": {"weights": amount(CODES)},
    "JointFit.replicates": {"replicates": count(5), "rng": SEED},
    "JointReplicates.composition": {"category": count(CODES, signed=True), "rng": SEED},
    "JointReplicates.groups": {"weights": amount([CODES]), "rng": SEED},
    "RunOutlook.interval": LEVEL,
}
# The function that makes each result that has methods.
MADE_BY = {
    "CatchRateModel": "catch_rate_model",
    "ConsistencyTests": "consistency_tests",
    "ExpansionFactor": "expansion_factor",
    "JointFit": "joint_model",
    "JointReplicates": "JointFit.replicates",
    "RunOutlook": "run_outlook",
}
ARGUMENTS = [(name, argument) for name, arguments in CALLS.items() for argument in arguments]


def public(name):
    owner, _, method = name.partition(".")
    return getattr(call(MADE_BY[owner]), method) if method else getattr(stats, name)


def call(name, **changes):
    return public(name)(**{key: each.value for key, each in CALLS[name].items()} | changes)


def with_one(fault, value):
    """`value` with `fault` in place of one of its numbers, in each container that can hold it."""
    if isinstance(value, stats.Estimate):
        return [dataclasses.replace(value, value=fault), dataclasses.replace(value, se=fault)]
    if not isinstance(value, list):
        return [fault]
    cells = np.array(value, dtype=object)
    cells.flat[-1] = fault
    table = pd.Series if cells.ndim == 1 else pd.DataFrame
    forms = [cells.tolist(), cells, table(cells)]
    if isinstance(fault, float):
        forms.append(cells.astype(float))
    if fault is pd.NA:
        forms.append(table(cells).astype("Float64"))
        forms.append(np.ma.array(value, mask=pd.isna(cells)))
    return forms


def plain(result):
    """Each number and word in a result, however deep."""
    if isinstance(result, stats.JointFit | stats.JointReplicates):
        result = result.classes, result.total
    if dataclasses.is_dataclass(result):
        result = dataclasses.astuple(result)
    if isinstance(result, list | tuple | np.ndarray):
        return [leaf for part in result for leaf in plain(part)]
    return [result]


def test_every_public_function_and_method_is_in_the_table():
    names = set()
    for name in stats.__all__:
        if inspect.isclass(thing := getattr(stats, name)):
            methods = inspect.getmembers(thing, inspect.isfunction)
            names |= {f"{name}.{method}" for method, _ in methods if not method.startswith("_")}
        elif inspect.isfunction(inspect.unwrap(thing)):
            names.add(name)
    assert names == set(CALLS)
    for name, arguments in CALLS.items():
        assert set(inspect.signature(public(name)).parameters) == set(arguments), name


@pytest.mark.parametrize(("name", "argument"), ARGUMENTS)
def test_a_gap_is_refused_by_name_unless_it_has_a_meaning(name, argument):
    valid = CALLS[name][argument]
    for gap in GAPS:
        for value in [gap, *with_one(gap, valid.value)]:
            if (value is None and valid.optional) or (value is not gap and valid.unmeasured):
                call(name, **dict.fromkeys(filter(None, [argument, valid.needed_by]), value))
                continue
            with pytest.raises(stats.NotEstimableError, match=rf"^{argument}\b.* must be "):
                call(name, **{argument: value})


@pytest.mark.parametrize(("name", "argument"), ARGUMENTS)
def test_an_impossible_number_is_refused_by_name(name, argument):
    valid = CALLS[name][argument]
    faults = [*NEVER_VALID, *([] if valid.signed else [-1]), *([2.5] if valid.whole else [])]
    if valid.endless:
        faults.remove(math.inf)
    for fault in faults:
        for value in with_one(fault, valid.value):
            with pytest.raises(
                stats.NotEstimableError, match=rf"\b{argument}\b.* must be .*, not "
            ):
                call(name, **{argument: value})


@pytest.mark.parametrize(("name", "argument"), ARGUMENTS)
def test_whole_floats_and_numpy_and_pandas_numbers_give_the_same_answer(name, argument):
    valid = CALLS[name][argument]
    if isinstance(value := valid.value, stats.Estimate):
        forms = [stats.Estimate(np.float64(value.value), np.int64(value.se))]
    elif value is DARROCH:
        forms = []
    elif valid is SEED:
        forms = [np.int64(value), np.random.default_rng(value)]
    elif isinstance(value, list):
        table = pd.Series if np.ndim(value) == 1 else pd.DataFrame
        forms = [np.array(value), np.array(value, dtype=float), table(value).convert_dtypes()]
    else:
        forms = [float(value), np.float64(value), np.array(value)[()]]
    # A DataFrame is stored by column, so its sums can differ in the last bit.
    expected = [
        pytest.approx(leaf, rel=1e-12) if isinstance(leaf, float) else leaf
        for leaf in plain(call(name))
    ]
    for form in forms:
        assert plain(call(name, **{argument: form})) == expected


@pytest.mark.parametrize("model", [stats.CatchRateModel, stats.ExpansionFactor])
@pytest.mark.parametrize("position", range(4))
def test_a_model_cannot_be_built_from_a_missing_figure(model, position):
    figures = [math.nan if each == position else 5 for each in range(4)]
    name = dataclasses.fields(model)[position].name
    with pytest.raises(stats.NotEstimableError, match=f"^{name} must be .* missing"):
        model(*figures)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        (
            [[80, 20], [None, 40]],
            "recaptured[1, 0] must be a finite number, 0 or more, but it is missing.",
        ),
        ([[80, -2], [10, 40]], "recaptured[0, 1] must be a finite number, 0 or more, not -2."),
        ([[80, 20], [10]], "The rows of recaptured differ in length."),
    ],
)
def test_a_refusal_points_to_the_cell(table, message):
    with pytest.raises(stats.NotEstimableError) as refusal:
        call("darroch", recaptured=table)
    assert str(refusal.value) == message
