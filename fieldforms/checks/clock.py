"""The flag for rows that took their date from a device whose clock was wrong.

No cell shows this, so it is not a registered check. It is known only as the row arrives, and the
flag stays for as long as the row keeps that date.
"""

import datetime as dt
import uuid
from collections.abc import Iterable
from zoneinfo import ZoneInfo

from fieldforms.columns import Cell, Cells
from fieldforms.db.bulk import bulk_insert
from fieldforms.models import Flag, Season

CODE = "clock_wrong"
# Well above the time that a batch may spend on its way.
TOLERANCE = dt.timedelta(minutes=30)


def flag_misdated(
    season: Season, new_rows: Iterable[tuple[Cells, dt.datetime]], clock_ahead: dt.timedelta
) -> None:
    """Flag the new rows whose date came from a clock that was on the wrong day.

    `new_rows` pairs each row with the time at which it was saved, by the device's clock.
    """
    if abs(clock_ahead) < TOLERANCE:
        return
    flags = [
        {
            "table": row["table"],
            "row_id": uuid.UUID(row["id"]),
            "code": CODE,
            "column": "date",
            "context": {"date": row["date"], "likely": likely},
            "message": f"{row['date']} came from a device whose clock was wrong. "
            f"By the server's clock, the row was typed on {likely}.",
        }
        for row, made_at in new_rows
        if (likely := _likely_date(season, row.get("date"), made_at, clock_ahead))
    ]
    bulk_insert(Flag, flags, season_id=season.pk, season_revision=season.revision)


def _likely_date(season: Season, date: Cell, made_at: dt.datetime, ahead: dt.timedelta) -> str:
    """Return the true date of a row that a wrong clock dated, or "" for any other row."""
    zone = ZoneInfo(season.protocol.timezone)
    try:
        shown, true = (moment.astimezone(zone).date() for moment in (made_at, made_at - ahead))
    except OverflowError:
        return ""
    # Any other date was chosen by hand. In another year, it is the server's clock that is wrong.
    misdated = date == shown.isoformat() and true != shown and true.year == season.year
    return true.isoformat() if misdated else ""


def flags_to_keep(flags: Iterable[Flag], rows: Iterable[Cells]) -> set[int]:
    """Return the primary keys of the clock flags whose rows still have the flagged date."""
    clock_flags = [flag for flag in flags if flag.code == CODE]
    dates = {row["id"]: row.get("date") for row in rows if not row["voided"]} if clock_flags else {}
    return {f.pk for f in clock_flags if f.context.get("date", "") == dates.get(str(f.row_id))}
