"""Checks that every form gets."""

from fieldforms.checks.lookup import SeasonRows
from fieldforms.checks.registry import Context, check
from fieldforms.columns import Cell, Cells, known
from fieldforms.models import FORMS

DATED_TABLES = [table for table, form in FORMS.items() if "date" in form.columns]


@check(*FORMS, column="{column}", message="{label} of {value} is outside {low} to {high}.")
def implausible(row: Cells, season: SeasonRows) -> Context | None:
    for name, label, low, high in season.forms[row["table"]].ranges:
        if known(value := row[name]) and not low <= value <= high:
            value = _without_trailing_zero(value)
            return {"column": name, "label": label, "value": value, "low": low, "high": high}
    return None


@check(*FORMS, column="{column}", message="{label} {value} is on another row too.")
def value_repeated(row: Cells, season: SeasonRows) -> Context | None:
    form = season.forms[row["table"]]
    for name in form.unique:
        if season.has_other(row, form.table, **{name: row[name]}):
            return {
                "column": name,
                "label": form.columns[name].label,
                "value": _without_trailing_zero(row[name]),
            }
    return None


def _without_trailing_zero(cell: Cell) -> Cell:
    """Return a whole float as an int, so that a message reads as it does on a device."""
    return int(cell) if isinstance(cell, float) and cell.is_integer() else cell


@check(*DATED_TABLES, column="date", message="{date} is outside the season.")
def date_outside_season(row: Cells, season: SeasonRows) -> Context | None:
    first, last = season.protocol.first_day.isoformat(), season.protocol.last_day.isoformat()
    return (
        {"date": row["date"]} if known(row["date"]) and not first <= row["date"] <= last else None
    )


@check(*DATED_TABLES, column="date", message="{date} has not come yet.")
def date_in_future(row: Cells, season: SeasonRows) -> Context | None:
    return {"date": row["date"]} if known(row["date"]) and row["date"] > season.today else None
