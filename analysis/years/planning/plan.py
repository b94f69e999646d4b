"""A season's expected catches and required sample sizes, from the planning page's inputs."""

import math
from collections.abc import Mapping
from statistics import NormalDist, fmean
from typing import Any

from analysis import stats
from analysis.exhibits.drawing.table import Table
from analysis.formatting import decimal, fish, percent
from analysis.season.rules import recaptures_are_few
from analysis.years.planning.forecast import SIBLINGS, Forecast
from analysis.years.records import Years
from fieldforms.models import Season

MAX_PLACES = {"gear": 4, "tributary": 8}
DEFAULT_OBJECTIVES = {"accuracy": 25, "confidence": 90, "margin": 10, "unreadable": 20}


def suggested_inputs(years: Years, year: int, by_age: list[Forecast]) -> dict[str, Any]:
    """Return a plan's starting inputs: the sibling forecast, and earlier years' mean rates."""
    inputs: dict[str, Any] = {"year": year, **DEFAULT_OBJECTIVES}
    for position, forecast in enumerate(by_age):
        if forecast.fit:
            inputs[f"run_{position}"] = round(forecast.fit.value)
    past = [each for each in years.all if each.sound and each.year < year]
    rates = {
        "gear_0_0": [y.marked / y.inriver for y in past if y.marked and y.inriver],
        "tributary_0_0": [y.inspected / y.inriver for y in past if y.inspected and y.inriver],
        "marked_fraction": [
            y.recaptured / y.inspected for y in past if y.recaptured and y.inspected
        ],
    }
    inputs |= {name: round(fmean(each), 3) for name, each in rates.items() if each}
    inputs |= {"gear_0": "All gears", "tributary_0": "All tributaries"}
    if years.seasons:
        objectives = years.seasons[max(years.seasons)].protocol.objectives
        inputs["confidence"] = f"{100 * objectives.confidence:g}"
        if objectives.relative_precision:
            inputs["accuracy"] = f"{100 * objectives.relative_precision:g}"
    return inputs


def planned_by_age(inputs: Mapping[str, Any]) -> list[float]:
    """Return a plan's run for each age in `SIBLINGS`."""
    return [inputs.get(f"run_{position}") or 0 for position in range(len(SIBLINGS))]


class SeasonPlan:
    """The expected catches and required sample sizes for one set of inputs.

    Raises `NotEstimableError` if the inputs contradict each other.
    """

    def __init__(self, inputs: Mapping[str, Any]) -> None:
        self.year: int = inputs["year"]
        self._by_age = planned_by_age(inputs)
        self.run: float = sum(self._by_age)
        self._gears, self._tributaries = _places(inputs, "gear"), _places(inputs, "tributary")
        self.expected = stats.expected_catches(
            run=self._by_age,
            gears=[rates for _, rates in self._gears] or [[0]],
            tributaries=[rates for _, rates in self._tributaries] or [[0]],
            marked_fraction=inputs.get("marked_fraction"),
        )
        shares: list[float] = [inputs[name] / 100 for name in DEFAULT_OBJECTIVES]
        self.accuracy, self.confidence, self._margin, self._unreadable = shares
        # Only whole fish are marked. Rounding down errs towards inspecting more.
        self.marks = math.floor(round(self.expected.marked, 6))
        self.inspections = math.ceil(
            stats.inspections_needed(
                abundance=self.run,
                marked=self.marks,
                accuracy=self.accuracy,
                confidence_level=self.confidence,
            )
        )

    @property
    def enough(self) -> bool:
        """Return whether the expected inspections meet the precision objective."""
        return self.expected.inspected >= self.inspections

    @property
    def few_recaptures(self) -> bool:
        return recaptures_are_few(self.expected.recaptured)

    @property
    def objective_cv(self) -> float:
        return self.accuracy / NormalDist().inv_cdf((1 + self.confidence) / 2)

    def catches(self) -> Table:
        expected = self.expected
        table = Table(
            f"Expected catches in {self.year}", ["Fish", *(f"Age {a}" for a in SIBLINGS), "Total"]
        )
        table.add("Inriver run", *map(fish, [*self._by_age, self.run]), total=True)
        for label, places, catches in (
            ("Marked (M)", self._gears, expected.by_gear),
            ("Inspected (C)", self._tributaries, expected.by_tributary),
        ):
            for (name, _), row in zip(places, catches.tolist(), strict=True):
                table.add(name, *(decimal(each, 1) for each in [*row, sum(row)]))
            totals = [*catches.sum(axis=0).tolist(), float(catches.sum())]
            table.add(label, *(decimal(each, 1) for each in totals), total=True)
        table.add(
            "Recaptured (R)", *[""] * len(SIBLINGS), decimal(expected.recaptured, 1), total=True
        )
        return table

    def sample_sizes(self) -> Table:
        aim = {"abundance": self.run, "margin": self._margin, "confidence_level": self.confidence}
        margin, expected = f"within {100 * self._margin:g} points", self.expected
        handled = expected.marked + expected.inspected - expected.recaptured
        table = Table(
            f"Sample sizes, to meet each objective {percent(self.confidence, 0)} of the time",
            ["Objective", "Needed", "Expected", "Prospect"],
            note_columns=1,
        )
        for label, needed, likely in (
            (
                f"Inspected, for abundance within {100 * self.accuracy:g}%",
                self.inspections,
                expected.inspected,
            ),
            (
                f"Aged, for ages {margin}",
                stats.age_sample_size(**aim),
                handled * (1 - self._unreadable),
            ),
            (
                "Sampled for scales, to age that many",
                stats.age_sample_size(**aim, unreadable=self._unreadable),
                handled,
            ),
            (f"Sexed, for sex {margin}", stats.sex_sample_size(**aim), handled),
        ):
            table.add(label, fish(needed), fish(likely), "Enough" if likely >= needed else "Short")
        table.notes.append(
            f"The inspections are for {fish(self.marks)} marks (Robson and Regier). Age and sex "
            "(Thompson) count each fish of both events once, which holds if neither is selective."
        )
        return table


def _places(inputs: Mapping[str, Any], kind: str) -> list[tuple[str, list[float]]]:
    """Return each gear or tributary with its catchability at each age.

    If only one age has a figure, it is used for both.
    """
    places = []
    for row in range(MAX_PLACES[kind]):
        rates = [inputs.get(f"{kind}_{row}_{age}") for age in range(len(SIBLINGS))]
        if given := [rate for rate in rates if rate is not None]:
            name = inputs.get(f"{kind}_{row}") or f"{kind.capitalize()} {row + 1}"
            places.append((name, [given[0] if rate is None else rate for rate in rates]))
    return places


def planned_run(season: Season) -> float | None:
    """Return the run in the latest saved plan for a season's year, or None if there is no plan."""
    plan = season.project.plans.filter(inputs__year=season.year).last()
    return sum(planned_by_age(plan.inputs)) if plan else None
