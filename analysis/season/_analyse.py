"""The entry point, which runs each step of the analysis and assembles the result."""

import datetime
import math
from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.formatting import class_phrase
from analysis.season._class_result import class_result
from analysis.season._escapement import escapement, harvest_cautions
from analysis.season._protocol import ProtocolLike
from analysis.season.biology.composition import RunComposition
from analysis.season.biology.cwt import cwt_broods
from analysis.season.biology.eggs import egg_production
from analysis.season.biology.length_at_age import length_at_age
from analysis.season.biology.peak_count import peak_count, peak_surveys
from analysis.season.biology.run_timing import run_timing
from analysis.season.cautions import Caution, Cautions, catalog
from analysis.season.diagnostics.class_cautions import class_cautions
from analysis.season.diagnostics.objectives import judge_objectives
from analysis.season.diagnostics.row_cautions import left_out_cautions, row_cautions
from analysis.season.diagnostics.trail import class_trail
from analysis.season.estimators import ESTIMATORS
from analysis.season.estimators.choice import SizeClassEstimate, estimate_classes, whole_run
from analysis.season.experiment.abundance import add, figure
from analysis.season.experiment.recaptures import handling_delay, sex_agreement, tag_loss
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import Result, Total


def analyse(
    tables: Mapping[str, pd.DataFrame],
    protocol: ProtocolLike,
    *,
    as_of: datetime.date | None = None,
) -> Result:
    """Return every figure of a season, as plain JSON.

    `tables` holds a DataFrame for each form, named as its file (`captures`, `spawning_ground`, …),
    and `protocol` is the content of `season.toml`. With `as_of`, rows dated later are ignored.
    `accepted_lengths`, with `id` and `length_mm`, lists the unlikely lengths that a person vouches
    for. Thin data gives nulls and cautions; only a cell that cannot be read raises `SeasonError`.
    The same fish in any order give the same result.
    """
    season = CountedSeason(tables, protocol, as_of)
    census, classes = season.census, estimate_classes(season)
    left_out = {reason: int(rows.sum()) for reason, (_, rows) in census.left_out.items()}
    goal = next(each for each in classes if each.name == season.protocol.goal_class_name)

    season_cautions: list[Caution] = []  # the whole season's cautions, to which each figure appends
    composition, loss, surveys = (
        RunComposition(season, classes),
        tag_loss(census),
        peak_surveys(season),
    )
    peak, run = peak_count(season, surveys, season_cautions), _total(classes, season_cautions)
    eggs, broods = (
        egg_production(season, classes, season_cautions),
        cwt_broods(season, season_cautions),
    )
    season_cautions += [*harvest_cautions(goal), *row_cautions(goal.experiment)]
    if goal.abundance is None and run["classes"]:
        season_cautions.append(catalog.NO_ESCAPEMENT(classes=class_phrase([goal.name])))
    season_cautions += [*left_out_cautions(left_out), *composition.cautions]
    if not len(census.first) and not len(census.second):  # one caution explains every gap
        season_cautions = [catalog.NO_FISH(), *row_cautions(goal.experiment)]

    cautions = Cautions()
    for each in classes:
        cautions.add(class_cautions(each), each.name)
    cautions.add(season_cautions)
    sizes = {each.name: class_result(each, loss, cautions.of_class(each.name)) for each in classes}
    result: Result = {
        "as_of": as_of.isoformat() if as_of else None,
        "replicates": season.protocol.replicates,
        "seed": season.protocol.bootstrap_seed,
        "alpha": season.protocol.alpha,
        "numpy_version": np.__version__,
        "stage": season.stage.as_result(),
        "classes": sizes,
        "total": run,
        "escapement": escapement(goal, peak, cautions.of_escapement(goal.name)),
        "composition": composition.by_age_and_sex(),
        "length_composition": composition.by_length(),
        "composition_covers": composition.coverage,
        "unreliable_weights": [
            name for name in composition.weighting_classes if not sizes[name]["reliable"]
        ],
        "length_at_age": length_at_age(census),
        "tag_loss": loss,
        "sex_agreement": sex_agreement(census),
        "length_shift": season.length_shift,
        "marks_stayed": season.marks_stayed.as_result(),
        "peak_surveys": surveys,
        "run_timing": run_timing(season),
        "handling_delay": handling_delay(census),
        "egg_production": eggs,
        "cwt": broods,
        "left_out": left_out,
        "trail": [step for each in classes for step in class_trail(each)],
        "objectives": [],
        "cautions": cautions.of_class(None).messages,
        "caution_details": [each.as_result() for each in cautions],
    }
    for estimator in ESTIMATORS.values():
        estimator.record_season(season, result)
    result["objectives"] = judge_objectives(result, season.protocol)
    return result


def _total(classes: list[SizeClassEstimate], cautions: list[Caution]) -> Total:
    """Return the total over size classes, and append any cautions about it to `cautions`."""
    abundances = [each.abundance for each in classes if each.abundance]
    run = add(abundances) if abundances else None
    names = [each.name for each in classes if each.abundance]
    if (fit := whole_run(classes)) and (together := fit.total()):
        run, names = together
    lacks = [each.name for each in classes if each.name not in names]
    if unestimated := [each.name for each in classes if each.name in names and not each.abundance]:
        cautions.append(catalog.TOTAL_INCLUDES_UNESTIMATED(classes=class_phrase(unestimated)))
    if run is None:
        cautions.append(catalog.NO_TOTAL())
    elif lacks:
        cautions.append(catalog.TOTAL_LACKS_CLASSES(classes=class_phrase(lacks)))
    if thin := [each.name for each in classes if each.abundance and each.rests_on_few_recaptures]:
        cautions.append(catalog.TOTAL_FEW_RECAPTURES(classes=class_phrase(thin)))
    independent = math.hypot(*(each.summary.se for each in abundances))
    return {
        **figure(run),
        "se_independent": independent if abundances else None,
        "classes": names,
        "lacks": lacks,
    }
