"""The sibling forecast: next year's large fish, from earlier returns of the same broods."""

from dataclasses import dataclass

from analysis import stats
from analysis.exhibits.biology.composition import brood_year
from analysis.exhibits.drawing.table import Table
from analysis.formatting import fish, fish_interval, listed
from analysis.years.exhibits.broods import return_year
from analysis.years.records import Year, Years

SIBLINGS = {"1.3": ("1.2",), "1.4": ("1.2", "1.3")}


@dataclass(frozen=True)
class Forecast:
    """The sibling forecast for one age. If there is no `fit`, `problem` says why."""

    age: str
    fit: stats.SiblingForecast | None = None
    problem: str = ""


def forecasts(years: Years, year: int) -> list[Forecast]:
    """Return the forecast for each age in `SIBLINGS`, from the earlier years that are over."""
    past = {y.year: y for y in years.all if y.year < year and y.ages and not y.under_way}
    return [_forecast(past, age, year) for age in SIBLINGS]


def _forecast(past: dict[int, Year], age: str, year: int) -> Forecast:
    if (latest := _siblings(past, age, year)) is None:
        needed = range(year - len(SIBLINGS[age]), year)
        return Forecast(age, problem=f"It needs the finished run by age of {listed(needed)}.")
    earlier, later = [], []
    for number, each in past.items():
        siblings, returned = _siblings(past, age, number), each.fish_of_age(age)
        if siblings is not None and returned is not None:
            earlier.append(siblings)
            later.append(returned)
    try:
        return Forecast(age, stats.sibling_forecast(earlier=earlier, later=later, latest=latest))
    except stats.NotEstimableError as error:
        return Forecast(age, problem=str(error))


def _siblings(past: dict[int, Year], age: str, year: int) -> list[float] | None:
    """Return the earlier returns of the brood that is this age in this year, if all are known."""
    brood, returns = brood_year(year, age), []
    for younger in SIBLINGS[age]:
        then = past.get(return_year(brood, younger))
        if then is None or (returned := then.fish_of_age(younger)) is None:
            return None
        returns.append(returned)
    return returns


def forecast_table(by_age: list[Forecast], year: int) -> Table:
    fits = {each.age: each.fit for each in by_age if each.fit}
    table = Table(f"The return in {year}", ["Fish", *(f"Age {age}" for age in fits)])
    if not fits:
        return table
    table.add("Forecast", *(fish(fit.value) for fit in fits.values()), total=True)
    table.add("90% prediction interval", *(fish_interval(fit.interval) for fit in fits.values()))
    table.add("From the brood's ages", *(listed(SIBLINGS[age]) for age in fits))
    table.add("Past broods", *(fish(fit.broods) for fit in fits.values()))
    table.add("Leave-one-out error", *(fish(fit.leave_one_out_error) for fit in fits.values()))
    table.add("Error of the mean", *(fish(fit.error_of_mean) for fit in fits.values()))
    table.notes += [f"Age {age}: {text}" for age, fit in fits.items() for text in fit.cautions]
    table.notes.append(
        "Each error is the root mean square miss when each past brood is forecast from the "
        "others: by the regression, or by their mean alone."
    )
    return table
