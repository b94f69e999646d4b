"""The timing of marking in a project's earlier years."""

import datetime as dt
from dataclasses import dataclass
from statistics import NormalDist, fmean

from analysis.models import Estimate, Timeline
from fieldforms.models import Season

Marks = dict[int, int]
"""Fish marked, by the ordinal of the same date in this season's year."""


@dataclass(frozen=True)
class PastTiming:
    """The marking dates of earlier years, and in `marks` their mean M.

    A season that is over gives its own daily counts, and a summary gives a normal curve.
    """

    years: list[Marks | NormalDist]
    marks: float | None

    def share_by(self, day: int) -> float:
        """Return the mean share of a year's marks that were released by the end of a day."""
        return fmean(
            year.cdf(day + 0.5)
            if isinstance(year, NormalDist)
            else sum(marked for date, marked in year.items() if date <= day) / sum(year.values())
            for year in self.years
        )

    def days(self) -> range:
        """Return the ordinals of the days that past years' marking spans."""
        ends: list[int] = []
        for year in self.years:
            if isinstance(year, NormalDist):
                ends += [round(year.inv_cdf(share)) for share in (0.02, 0.98)]
            else:
                ends += year
        return range(min(ends), max(ends) + 1)


def same_day(date: dt.date, year: int) -> int:
    """Return the ordinal of the same date in another year. 29 February may become 1 March."""
    return dt.date(year, date.month, 1).toordinal() + date.day - 1


def past_timing(season: Season) -> PastTiming:
    """Return the marking dates of the years before a season, moved into that season's year."""

    def this_year(date: dt.date) -> int:
        return same_day(date, season.year)

    years: dict[int, Marks | NormalDist] = {}
    totals = {}
    summaries = season.project.past_years.filter(current=True, withdrawn=False)
    for summary in summaries.filter(year__lt=season.year):
        if summary.mean_marking_date and summary.marking_sd_days:
            middle = this_year(summary.mean_marking_date)
            years[summary.year] = NormalDist(middle, summary.marking_sd_days)
        if summary.marked:
            totals[summary.year] = summary.marked
    earlier = Timeline.objects.filter(season__project=season.project, season__year__lt=season.year)
    estimates = Estimate.objects.filter(season__in=earlier.values("season"))
    over = {each.season_id for each in estimates if each.season_is_over}
    for timeline in earlier.select_related("season").defer("days", "spare_days"):
        if timeline.marks and timeline.season_id in over:
            dated = timeline.marks.items()
            years[timeline.season.year] = {this_year(dt.date.fromisoformat(d)): n for d, n in dated}
            totals[timeline.season.year] = sum(timeline.marks.values())
    return PastTiming(list(years.values()), fmean(totals.values()) if totals else None)
