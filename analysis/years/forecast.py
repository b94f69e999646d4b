"""Next year's large fish, from their younger siblings."""

from dataclasses import dataclass

from analysis import stats
from analysis.exhibits.composition import brood_year
from analysis.exhibits.table import Table
from analysis.figures import fish, fish_interval, listed
from analysis.years.records import Years

SIBLINGS = {"1.3": ("1.2",), "1.4": ("1.2", "1.3")}


@dataclass(frozen=True)
class Forecast:
    """`problem` says why there is no `fit`."""

    age: str
    fit: stats.SiblingForecast | None = None
    problem: str = ""


def forecasts(years: Years, year: int) -> list[Forecast]:
    returns = {
        each.year: each.ages
        for each in years.all
        if each.ages and each.year < year and not each.preliminary
    }

    def earlier(age: str, in_year: int) -> list[float] | None:
        brood = brood_year(in_year, age)
        when = {young: brood - brood_year(0, young) for young in SIBLINGS[age]}
        if not all(each in returns for each in when.values()):
            return None
        return [returns[each].get(young, 0) for young, each in when.items()]

    def forecast(age: str) -> Forecast:
        if (latest := earlier(age, year)) is None:
            needed = range(year - len(SIBLINGS[age]), year)
            return Forecast(age, problem=f"It needs the finished run by age of {listed(needed)}.")
        past = {each: siblings for each in returns if (siblings := earlier(age, each))}
        later = [returns[each].get(age, 0) for each in past]
        try:
            fit = stats.sibling_forecast(earlier=list(past.values()), later=later, latest=latest)
        except stats.NotEstimableError as error:
            return Forecast(age, problem=str(error))
        return Forecast(age, fit)

    return [forecast(age) for age in SIBLINGS]


def forecast_table(by_age: list[Forecast], year: int) -> Table:
    table = Table(
        f"Sibling forecast for {year}",
        [
            *("Age", "From its ages", "Forecast", "90% prediction interval"),
            *("Past broods", "Leave-one-out error", "Error of the mean"),
        ],
        labels=2,
    )
    for each in by_age:
        if fit := each.fit:
            figures = fit.broods, fit.leave_one_out_error, fit.error_of_mean
            forecast = fish(fit.value), fish_interval(fit.interval)
            table.add(each.age, listed(SIBLINGS[each.age]), *forecast, *map(fish, figures))
            table.notes += [f"Age {each.age}: {caution}" for caution in fit.cautions]
    table.notes.append(
        "Each error is the root mean square miss, in fish, when each past brood is forecast from "
        "the others: by the regression, or by their mean alone."
    )
    return table
