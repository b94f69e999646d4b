"""Next year's large fish, from their younger siblings."""

from dataclasses import dataclass

from analysis import stats
from analysis.exhibits.composition import brood_year
from analysis.exhibits.table import Table
from analysis.formatting import fish, fish_interval, listed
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
