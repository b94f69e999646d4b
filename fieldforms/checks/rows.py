"""Checks that every form gets."""

from functools import cache

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.columns import Cells, known
from fieldforms.models import FORMS

DATED = [table for table, form in FORMS.items() if "date" in form.columns]


@cache
def plausible_ranges(table: str) -> list[tuple[str, str, float, float]]:
    return [
        (name, column.label, limits[0], limits[1])
        for name, column in FORMS[table].columns.items()
        if (limits := getattr(column, "plausible", None))
    ]


@check(*FORMS, column="{column}", message="{label} of {value} is outside {low} to {high}.")
def implausible(row: Cells, season: SeasonRows) -> Context | None:
    for name, label, low, high in plausible_ranges(row["table"]):
        if known(value := row[name]) and not low <= value <= high:
            value = int(value) if value == int(value) else value  # as a device writes it
            return {"column": name, "label": label, "value": value, "low": low, "high": high}
    return None


@check(*DATED, column="date", message="{date} is outside the season.")
def date_outside_season(row: Cells, season: SeasonRows) -> Context | None:
    first, last = season.protocol.first_day.isoformat(), season.protocol.last_day.isoformat()
    return (
        {"date": row["date"]} if known(row["date"]) and not first <= row["date"] <= last else None
    )


@check(*DATED, column="date", message="{date} has not come yet.")
def date_in_future(row: Cells, season: SeasonRows) -> Context | None:
    return {"date": row["date"]} if known(row["date"]) and row["date"] > season.today else None
