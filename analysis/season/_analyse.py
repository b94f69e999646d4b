"""From a season's tables and protocol to its one result."""

import datetime
from collections.abc import Mapping

import numpy as np
import pandas as pd

from analysis.formatting import of_classes
from analysis.season._advice import Advice
from analysis.season._class_result import class_result
from analysis.season._escapement import escapement
from analysis.season._protocol import ProtocolLike
from analysis.season._totals import total
from analysis.season.biology.composition import RunComposition
from analysis.season.biology.cwt import cwt_broods
from analysis.season.biology.eggs import egg_production
from analysis.season.biology.length_at_age import length_at_age
from analysis.season.biology.peak_count import peak_count, peak_surveys
from analysis.season.biology.run_timing import run_timing
from analysis.season.diagnostics.row_cautions import row_doubts
from analysis.season.diagnostics.trail import class_trail
from analysis.season.estimators import ESTIMATORS
from analysis.season.estimators.choice import estimate_classes
from analysis.season.experiment.recaptures import handling_delay, sex_agreement, tag_loss
from analysis.season.experiment.season import CountedSeason
from analysis.season.result import Result

# The other reasons are routine, and are only counted.
_WORRYING = {
    "tag_used_twice": "Marked fish left out because an earlier fish has the same tag: {:,}. "
    + Advice.CORRECT_REPEATED_TAGS,
    "not_examined": "Spawning-ground fish left out because they were not examined for marks: {:,}.",
    "excluded_recovered": "Excluded fish that were recovered after all: {:,}. They are left out of "
    f"both events. {Advice.CHECK_EXCLUSIONS}",
}


def left_out_cautions(left_out: Mapping[str, int]) -> list[str]:
    cautions = [text.format(left_out[key]) for key, text in _WORRYING.items() if left_out[key]]
    if unclassed := left_out["no_class_event_1"] + left_out["no_class_event_2"]:
        cautions.append(f"Fish left out because they fit no size class: {unclassed:,}.")
    return cautions


def analyse(
    tables: Mapping[str, pd.DataFrame],
    protocol: ProtocolLike,
    *,
    as_of: datetime.date | None = None,
) -> Result:
    """Every figure of a season, as plain JSON. The same fish in any order give the same result.

    `tables` holds a DataFrame for each form, named as its file (`captures`, `spawning_ground`, …),
    and `protocol` is the content of `season.toml`. With `as_of`, rows dated later are ignored.
    `accepted_lengths`, with `id` and `length_mm`, lists the unlikely lengths that a person vouches
    for. Thin data gives nulls and cautions; only a cell that cannot be read raises `SeasonError`.
    """
    season = CountedSeason(tables, protocol, as_of)
    census, classes = season.census, estimate_classes(season)
    left_out = {reason: int(rows.sum()) for reason, (_, rows) in census.left_out.items()}
    composition = RunComposition(season, classes)
    cautions: list[str] = []
    loss, goal_class = tag_loss(census), season.protocol.goal_class_name
    sizes = {each.name: class_result(each, loss) for each in classes}
    goal = next(each for each in classes if each.name == goal_class)
    doubts, surveys = row_doubts(goal.experiment), peak_surveys(season)
    peak = peak_count(season, surveys, cautions)
    result: Result = {
        "as_of": as_of.isoformat() if as_of else None,
        "replicates": season.protocol.replicates,
        "seed": season.protocol.bootstrap_seed,
        "alpha": season.protocol.alpha,
        "numpy_version": np.__version__,
        "stage": season.stage.as_result(),
        "classes": sizes,
        "total": total(classes, cautions),
        "escapement": escapement(goal, sizes[goal_class], peak, doubts),
        "composition": composition.by_age_and_sex(),
        "length_composition": composition.by_length(),
        "composition_covers": composition.covers,
        "length_at_age": length_at_age(census),
        "tag_loss": loss,
        "sex_agreement": sex_agreement(census),
        "length_shift": season.length_shift,
        "marks_stayed": season.marks_stayed.as_result(),
        "peak_surveys": surveys,
        "run_timing": run_timing(season),
        "handling_delay": handling_delay(census),
        "egg_production": egg_production(season, classes, cautions),
        "cwt": cwt_broods(season, cautions),
        "left_out": left_out,
        "trail": [step for each in classes for step in class_trail(each)],
        "cautions": [],
    }
    for estimator in ESTIMATORS.values():
        estimator.record_season(season, result)
    cautions += doubts
    if goal.abundance is None and result["total"]["classes"]:
        cautions.append(
            f"There is no escapement until {of_classes([goal_class])} have an estimate."
        )
    cautions += left_out_cautions(left_out)
    result["cautions"] = list(dict.fromkeys(cautions + composition.cautions))
    if not len(census.first) and not len(census.second):
        result["cautions"] = ["No fish has been entered yet."]
    return result
