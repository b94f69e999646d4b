"""The fish that the crews handle, in the order they meet them, and the two forms they fill in."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from analysis.simulation import _river as river
from analysis.simulation._run import Flags, Ints, Run
from analysis.simulation._sheet import (
    Cells,
    build_form,
    format_cells,
    format_dates,
    format_times,
    names_of,
    number_rows,
)

_CONDITIONS = ("B", "S", "SO", "C")
_FIRST_STRAP = 1_000_000  # clear of the dummy head numbers


@dataclass(frozen=True)
class Catch:
    """The fish handled in one event, with an entry for each row of its form.

    `fish` is a position in the run, and `series` is a gear or a tributary.
    """

    fish: Ints
    day: Ints
    minute: Ints
    series: Ints
    number: Ints  # 0 for a fish that was handled before in this event, or has the lower punch
    strap: Ints  # 0 where the head stays on

    @property
    def new(self) -> Flags:
        """Return which rows get a fish number, as fish not handled before."""
        return self.number > 0

    @property
    def drift(self) -> Ints:
        """Return the drift of the day, from 0, during which each fish was caught."""
        return (self.minute - river.FIRST_MINUTE) // river.DRIFT_MINUTES

    def scale_position(self) -> dict[str, Cells]:
        """Return the form's scale card and column, at ten fish to a card."""
        card, column = np.divmod(self.number - 1, 10)
        return {
            "scale_card": format_cells(card + 1, self.new),
            "scale_column": format_cells(column + 1, self.new),
        }


class Crews:
    """The catches of both events, and the tags that were applied."""

    def __init__(self, run: Run, rng: np.random.Generator) -> None:
        self.run, self._rng = run, rng
        self._gear = rng.integers(len(river.GEARS), size=run.scenario.run)
        self._condition = rng.choice(len(_CONDITIONS), run.scenario.run, p=(0.1, 0.5, 0.2, 0.2))
        self.first = self._draw_event_1()
        self.second = self._draw_event_2()
        self.tags = self._assign_tags()

    def _draw_event_1(self) -> Catch:
        run, rng = self.run, self._rng
        caught = np.flatnonzero(run.caught)
        # Some marked fish linger below the nets, and are caught again on a later day.
        later = run.passage_day[caught] + rng.geometric(
            1 / max(run.scenario.handling_delay or 5, 1), caught.size
        )
        again = run.marked[caught] & (rng.random(caught.size) < 0.04) & (later < river.MARKING_DAYS)
        again &= ~river.flooded(later, 1, run.scenario)
        fish = np.concatenate([caught, caught[again]])
        day = np.concatenate([run.passage_day[caught], later[again]])
        minute = river.FIRST_MINUTE + rng.integers(river.SHIFT_MINUTES, size=fish.size)
        order = np.lexsort([minute, day])
        fish, new = fish[order], order < caught.size
        gear, heads = self._gear[fish], run.sacrificed[fish]
        strap = heads * (_FIRST_STRAP + heads.cumsum())
        return Catch(fish, day[order], minute[order], gear, number_rows(gear, new), strap)

    def _draw_event_2(self) -> Catch:
        run, rng = self.run, self._rng
        inspected = np.flatnonzero(run.inspected)
        first_seen = self._inspection_days(inspected)
        surveyed = ~river.flooded(first_seen, 2, run.scenario)
        inspected, first_seen = inspected[surveyed], first_seen[surveyed]
        later = first_seen + rng.geometric(0.4, inspected.size)
        again = ~run.clipped[inspected] & (rng.random(inspected.size) < 0.03)
        again &= (later < river.survey_days(run.scenario).stop) & ~run.lost_tag[inspected]
        again &= ~river.flooded(later, 2, run.scenario)
        fish = np.concatenate([inspected, inspected[again]])
        day = np.concatenate([first_seen, later[again]])
        order = np.lexsort([run.tributary[fish], day])
        fish = fish[order]
        new, site = (order < inspected.size) & ~run.injured[fish], run.tributary[fish]
        spent = self._condition[fish] >= _CONDITIONS.index("SO")
        heads = run.clipped[fish] & (spent | (run.length[fish] < river.TAKE_HEAD_UNDER_MM))
        strap = heads * (_FIRST_STRAP + run.sacrificed.sum() + heads.cumsum())
        return Catch(fish, day[order], np.zeros_like(day), site, number_rows(site, new), strap)

    def _inspection_days(self, fish: Ints) -> Ints:
        """Draw the day on which each of these fish is first inspected."""
        scenario, max_scatter, passed = (
            self.run.scenario,
            river.SCATTER_DAYS,
            self.run.passage_day[fish],
        )
        if scenario.arrival_order:
            scatter = self._rng.normal(0, max_scatter / 3, fish.size).clip(
                -max_scatter, max_scatter
            )
        else:
            scatter = self._rng.choice(np.arange(-max_scatter, max_scatter + 1.0), fish.size)
        due = (
            river.MID_RUN + scenario.travel_days + scenario.arrival_order * (passed - river.MID_RUN)
        )
        day = (
            np.maximum(due + scatter, passed + 1) + scenario.handling_delay * self.run.marked[fish]
        )
        days: Ints = day.round().astype(np.int64)
        return days

    def _assign_tags(self) -> Ints:
        """Return each fish's tag number, or 0 if it has none."""
        run, fish = self.run, self.first.fish
        series = 1 + 2 * self.first.series + (run.length[fish] < river.SPAGHETTI_FROM_MM)
        tagged = self.first.new & run.marked[fish]
        numbers = series * river.tag_series_length(run.scenario) + number_rows(series, tagged)
        tags = np.zeros(run.scenario.run, dtype=np.int64)
        tags[fish[tagged]] = numbers[tagged]
        return tags

    def captures(self) -> pd.DataFrame:
        """Return the marking event's form."""
        run, catch, fish = self.run, self.first, self.first.fish
        marked, drifting = run.marked[fish], catch.series == 0
        fate = np.select([~catch.new, marked, run.injured[fish]], [0, 1, 2], 3)
        return build_form(
            date=format_dates(catch.day, run.scenario),
            site=names_of(river.NET_SITES, catch.series),
            gear=names_of(river.GEARS, catch.series),
            crew=names_of(("Drift crew", "Set net crew"), catch.series),
            time=format_times(catch.minute),
            wheel="",
            **self._fish_columns(catch),
            sea_lice=self._rng.random(fish.size) < 0.3,
            colour="bright",
            tag_type=format_cells(
                names_of("TS", run.length[fish] >= river.SPAGHETTI_FROM_MM), marked
            ),
            tag_number=format_cells(self.tags[fish], marked),
            upper_punch=marked,
            axillary_clip=marked & ~drifting,
            lower_punch=run.injured[fish],
            fate=names_of(("recapture", "marked", "released unmarked", "sacrificed"), fate),
            area=format_cells(catch.drift % 6 + 1, drifting),
            channel=format_cells(names_of("LR", catch.drift % 2), drifting),
            percent_fished=format_cells(100, drifting),
            river_km=format_cells(3, ~drifting),
            cinch_strap=format_cells(catch.strap, catch.strap > 0),
            age="",
        )

    def spawning_ground(self) -> pd.DataFrame:
        """Return the inspection event's form."""
        run, catch, fish = self.run, self.second, self.second.fish
        marked, condition = run.marked[fish], self._condition[fish]
        return build_form(
            date=format_dates(catch.day, run.scenario),
            site=names_of(river.TRIBUTARIES, catch.series),
            crew=names_of([f"{name} crew" for name in river.TRIBUTARIES], catch.series),
            gear=names_of(("GN", "S", "DN", "C"), condition),
            **self._fish_columns(catch),
            wand_back=format_cells(False, run.clipped[fish]),
            condition=names_of(_CONDITIONS, condition),
            lower_punch_given=catch.new,
            lower_punch_present=~catch.new,
            upper_punch=marked,
            area="",
            tag_number=format_cells(self.tags[fish], marked & ~run.lost_tag[fish]),
            axillary_clip=marked & (self._gear[fish] == 1),
            flesh=format_cells(
                names_of(("firm", "soft"), condition == _CONDITIONS.index("C")), catch.strap > 0
            ),
            cinch_strap=format_cells(catch.strap, catch.strap > 0),
            marked="",
            marked_at="",
            age="",
        )

    def _fish_columns(self, catch: Catch) -> dict[str, Cells]:
        """Return the columns that describe a fish on both forms."""
        run, fish = self.run, catch.fish
        return {
            "fish_number": format_cells(catch.number, catch.new),
            "adipose_clip": format_cells(run.clipped[fish]),
            "wand_head": format_cells(run.wired[fish], run.clipped[fish]),
            "sex": names_of("MF", run.female[fish]),
            "length_mm": format_cells(run.length[fish]),
            "size_class": format_cells(""),
            **catch.scale_position(),
        }
