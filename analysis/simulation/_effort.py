"""The forms that describe a day's work rather than its fish."""

import numpy as np
import pandas as pd

from analysis.simulation import _river as river
from analysis.simulation._catches import Crews
from analysis.simulation._sheet import build_form, format_dates, format_times, names_of

_START, _STOP = format_times([river.FIRST_MINUTE, river.FIRST_MINUTE + river.SHIFT_MINUTES])


def net_effort(crews: Crews, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Return the marking crews' effort and mammal incident forms, without the flood days."""
    run, catch, days = crews.run, crews.first, river.MARKING_DAYS
    calendar = format_dates(np.arange(days), run.scenario)
    drifting = catch.series == 0
    by_drift = np.zeros((days, river.DRIFTS_A_DAY), dtype=int)
    np.add.at(by_drift, (catch.day[drifting], catch.drift[drifting]), 1)
    by_class = np.zeros((len(river.SIZE_CLASSES), days), dtype=int)
    np.add.at(by_class, (run.size_class[catch.fish[~drifting]], catch.day[~drifting]), 1)
    drift = np.tile(np.arange(river.DRIFTS_A_DAY), days)
    temperature, depth = rng.normal(7.5, 0.8, days), rng.integers(130, 190, days)
    forms = {
        "drift_days": build_form(
            date=calendar,
            site=river.NET_SITES[0],
            crew="Drift crew",
            start_time=_START,
            end_time=_STOP,
            morning_time="06:30",
            morning_temperature_c=temperature.round(1),
            morning_depth_cm=depth,
            midday_time="12:30",
            midday_temperature_c=(temperature + 1).round(1),
            midday_depth_cm=depth + 4,
            weather=names_of(("clear", "overcast", "rain"), rng.integers(3, size=days)),
            water_notes="",
        ),
        "drifts": build_form(
            date=calendar.repeat(river.DRIFTS_A_DAY),
            site=river.NET_SITES[0],
            drift_number=drift + 1,
            done=True,
            chinook=by_drift.ravel(),
            area=drift % 6 + 1,
            channel=names_of("LR", drift % 2),
        ),
        "set_net_shifts": build_form(
            date=calendar,
            site=river.NET_SITES[1],
            crew="Set net crew",
            start_time=_START,
            stop_time=_STOP,
            net_hours=round(river.SHIFT_MINUTES / 60, 2),
            large_chinook=by_class[2],
            medium_chinook=by_class[1],
            small_chinook=by_class[0],
            chum=rng.poisson(3, days),
            pink=rng.poisson(5, days),
            sockeye=rng.poisson(2, days),
            coho=0,
            other_bycatch="",
        ),
        "mammal_incidents": build_form(
            date=calendar[[days // 2]],
            site=river.NET_SITES[1],
            time="09:40",
            latitude=58.0,
            longitude=-135.0,
            species="harbor seal",
            age_class="adult",
            sex="U",
            gear=river.GEARS[1],
            entanglement="Simulated: a flipper in the web, and it freed itself.",
            impairment="none seen",
            direction="downstream",
            reported=True,
        ),
    }
    lost = calendar[river.flooded(np.arange(days), 1, run.scenario)]
    return {name: rows[~rows["date"].isin(lost)] for name, rows in forms.items()}


def surveys(crews: Crews, rng: np.random.Generator) -> dict[str, pd.DataFrame]:
    """Return the forms of the spawning-ground survey days and peak counts."""
    run, streams = crews.run, len(river.TRIBUTARIES)
    days = np.array(river.survey_days(run.scenario))
    days = days[~river.flooded(days, 2, run.scenario)]
    day = days.repeat(streams)
    site = names_of(river.TRIBUTARIES, np.arange(day.size) % streams)
    large = run.spawned & (run.size_class == len(river.SIZE_CLASSES) - 1)
    counted = rng.binomial(np.bincount(run.tributary[large], minlength=streams), 0.2)
    dead = rng.binomial(counted, 0.1)
    return {
        "survey_days": build_form(
            date=format_dates(day, run.scenario),
            site=site,
            crew=site + " crew",
            reach="mouth to falls",
            visibility=names_of(("poor", "fair", "good"), rng.integers(3, size=day.size)),
            water_level=names_of(("low", "normal", "high"), rng.integers(3, size=day.size)),
        ),
        "peak_surveys": build_form(
            date=format_dates([days[2 * days.size // 5]] * streams, run.scenario),
            site=river.TRIBUTARIES,
            observer="Survey crew",
            method="foot",
            conditions="good",
            live=counted - dead,
            dead=dead,
        ),
    }
