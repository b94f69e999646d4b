"""The past years behind a season's catch-rate fallback."""

from analysis.exhibits.drawing.table import Table
from analysis.exhibits.field.fieldwork import tributaries
from analysis.formatting import decimal, fish
from analysis.years.records import Year, Years
from fieldforms.protocol import CatchRateYear


def past_catch_rates(years: Years, *, before: int, sites: list[str]) -> list[CatchRateYear]:
    """Return each earlier year that has a sound estimate and surveys of the index tributaries."""
    history = []
    for year in years.all:
        if year.year < before and year.sound and year.inriver:
            inspected, days = _surveys(year, sites)
            if days:
                rate = round(inspected / days, 4)
                history.append(
                    CatchRateYear(year=year.year, fish_per_day=rate, estimate=round(year.inriver))
                )
    return history


def _surveys(year: Year, sites: list[str]) -> tuple[int, int]:
    """Return the fish inspected and the survey days at the sites, from rows or else the summary."""
    if year.assessment and sites:
        index = [each for each in tributaries(year.assessment) if each.name in sites]
        if len(index) == len(sites):
            return sum(t.inspected for t in index), sum(len(t.surveyed) for t in index)
    summary = year.summary
    return (summary.survey_fish or 0, summary.survey_days or 0) if summary else (0, 0)


def catch_rate_table(caption: str, history: list[CatchRateYear]) -> Table:
    table = Table(caption, ["Year", "Fish a survey day", "Inriver estimate"])
    for each in history:
        table.add(str(each.year), decimal(each.fish_per_day), fish(each.estimate))
    return table
