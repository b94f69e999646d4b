"""The coded wire tag forms, and what the labs and the office add later."""

import numpy as np
import pandas as pd

from analysis.simulation import _river as river
from analysis.simulation._catches import Crews
from analysis.simulation._sheet import build_form, format_cells, format_dates, names_of

_JACK_UNDER_MM = 618
_DUMMY_HEADS = 902_000


def cwt_forms(crews: Crews) -> dict[str, pd.DataFrame]:
    """Return the coded wire tag forms: daily tallies, heads, and the lab's results."""
    run, catches = crews.run, (crews.first, crews.second)
    new = np.concatenate([catch.new for catch in catches])
    fish = np.concatenate([catch.fish for catch in catches])
    day = np.concatenate([catch.day for catch in catches])
    strap = np.concatenate([catch.strap for catch in catches])
    event = np.repeat([1, 2], [catch.fish.size for catch in catches])
    jack, clipped = run.length[fish] < _JACK_UNDER_MM, run.clipped[fish]

    # Each event has its own form, on a day that they share.
    _, first_row, which = np.unique(
        (2 * day + event - 1)[new], return_index=True, return_inverse=True
    )
    days = day[new][first_row]
    kinds = ~jack, ~jack & clipped, jack, jack & clipped
    counts = [np.bincount(which[kind[new]], minlength=days.size) for kind in kinds]
    listed, taken = clipped & (new | (strap > 0)), strap > 0
    dummy = _DUMMY_HEADS + (listed & ~taken).cumsum()
    wired, brood = run.wired[fish[taken]], run.scenario.year - run.ocean_age[fish[taken]] - 2
    return {
        "cwt_days": build_form(
            date=format_dates(days, run.scenario),
            event=event[new][first_row],
            crew="All crews",
            chin_examined=counts[0],
            chin_clipped=counts[1],
            jack_examined=counts[2],
            jack_clipped=counts[3],
        ),
        "cwt_heads": build_form(
            date=format_dates(day[listed], run.scenario),
            event=event[listed],
            head_number=np.where(taken, strap, dummy)[listed],
            species_code=410 + jack[listed],
            length_mm=run.length[fish[listed]],
            clip_status="good",
            sex=names_of("MF", run.female[fish[listed]]),
            fish_id="",
        ),
        "head_results": build_form(
            head_number=strap[taken],
            result=names_of(("no tag", "tag code"), wired),
            tag_code=format_cells("04" + format_cells(brood), wired),
            brood_year=format_cells(brood, wired),
            stock=format_cells("Simulated River", wired),
        ),
    }


def scale_ages(crews: Crews, rng: np.random.Generator) -> pd.DataFrame:
    """Return the lab's form of scale ages.

    An unreadable scale is regenerated, and three in four of those still show an ocean age.
    """
    run, assessments = crews.run, []
    for catch in crews.first, crews.second:
        series, ocean = catch.series[catch.new], format_cells(run.ocean_age[catch.fish[catch.new]])
        draw, unreadable = rng.random(series.size), run.scenario.unreadable_scales
        age = names_of(("1.", "R."), draw < unreadable) + np.where(
            draw < unreadable / 4, "R", ocean
        )
        blank = names_of([""], np.zeros(series.size))
        assessments.append(
            build_form(
                gear=names_of(river.GEARS, series) if catch is crews.first else blank,
                site=names_of(river.TRIBUTARIES, series) if catch is crews.second else blank,
                **{name: cells[catch.new] for name, cells in catch.scale_position().items()},
                age=age,
                age_error=format_cells(3, draw < unreadable),
            )
        )
    return pd.concat(assessments, ignore_index=True)


def removals(crews: Crews) -> dict[str, pd.DataFrame]:
    """Return the forms of the harvest, and of the marked fish that left the river."""
    run, classes = crews.run, [*river.SIZE_CLASSES]
    gone = crews.first.fish[crews.first.new & run.left_the_river[crews.first.fish]]
    return {
        "harvest": build_form(
            date=format_dates([river.MARKING_DAYS] * len(classes), run.scenario),
            fishery="Subsistence",
            size_class=classes,
            fish=np.bincount(run.size_class[run.harvested], minlength=len(classes)),
            se=0,
        ),
        "exclusions": build_form(
            date=format_dates([river.MARKING_DAYS] * gone.size, run.scenario),
            tag_number=crews.tags[gone],
            cause="left the river",
            reason="Caught at sea after marking",
        ),
    }
