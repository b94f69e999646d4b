"""A summary of what each event's forms record, so that the report claims nothing else."""

import datetime as dt
from dataclasses import dataclass

from django.db.models import Count, Max, Min, Q

from analysis.formatting import day, natural_sort_key
from fieldforms.columns import NOT_EXAMINED, Code, Column
from fieldforms.models import Capture, Inspection, Season

BLANK = ("", NOT_EXAMINED)


@dataclass(frozen=True)
class EventSummary:
    """One event's dates, sites, gears and tags.

    `done` counts the rows that show each activity, such as "measured" or "punched".
    """

    first: dt.date
    last: dt.date
    sites: list[str]
    gear_names: dict[str, str]  # by code
    tag_types: list[str]
    done: dict[str, int]

    @property
    def gears(self) -> list[str]:
        return list(self.gear_names.values())

    @property
    def second_marks(self) -> int:
        return self.done["punched"] + self.done["clipped"]

    @property
    def dates(self) -> str:
        return date_range(self.first, self.last)


def date_range(first: dt.date, last: dt.date) -> str:
    """Format two dates as "from 1 June through 5 July", or as "on 1 June" if they are equal."""
    month = "%B" if first.year == last.year else "%B %Y"
    start, end = day(first, month), day(last, month)
    return f"on {start}" if start == end else f"from {start} through {end}"


def summarise_event(form: type[Capture] | type[Inspection], season: Season) -> EventSummary | None:
    """Summarise the live rows of an event's form, or return None if it has none."""
    filters = {
        "measured": Q(length_mm__isnull=False),
        "scales": ~Q(scale_card__in=BLANK) & Q(scale_card__isnull=False),
        "sexed": Q(sex__in=("M", "F")),
        "tagged": ~Q(tag_number__in=BLANK),
        "adipose": Q(adipose_clip__in=("Y", "N")),
        "punched": Q(upper_punch="Y"),
        "clipped": Q(axillary_clip="Y"),
    }
    if form is Inspection:
        filters["lower_punch"] = Q(lower_punch_given="Y")
    rows = form.of(season).live().order_by()
    counts = {name: Count("pk", filter=each) for name, each in filters.items()}
    done = rows.aggregate(first=Min("date"), last=Max("date"), **counts)
    if done["first"] is None:
        return None
    places = list(rows.values_list("site", "gear").distinct())
    columns = form.under(season.protocol).columns
    gears, tag_types = _named(columns["gear"], {code for _, code in places}), {}
    if form is Capture:
        tag_types = _named(
            columns["tag_type"], {*rows.values_list("tag_type", flat=True).distinct()}
        )
    sites = sorted({site for site, _ in places}, key=natural_sort_key)
    return EventSummary(
        done.pop("first"), done.pop("last"), sites, gears, [*tag_types.values()], done
    )


def _named(column: Column, used: set[str]) -> dict[str, str]:
    assert isinstance(column, Code)
    return {code: label for code, label in column.labels.items() if code in used}
