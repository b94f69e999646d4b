"""The demo's season in progress: a simulated river, whose rows arrive as a visitor asks."""

import datetime as dt
import uuid
from collections.abc import Iterator
from functools import cache
from zoneinfo import ZoneInfo

from django.db.models import Max

from analysis.simulation import Scenario, SimulatedSeason, simulate
from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.protocol import read_protocol
from fieldforms.services.seasons import start_season
from fieldforms.sync import Sender, Submission, record_all
from fieldforms.sync.locking import write_lock

SLUG = "simulated-2025"
# The events overlap, so that recaptures come in while marking goes on. The seed was picked for an
# ordinary season: the first overshoots the run by a fifth. One slip can raise four flags.
SCENARIO = Scenario(
    run=4000,
    seed=2,
    year=2025,
    travel_days=26,
    arrival_order=0.4,
    tag_loss=0.03,
    typing_errors=0.004,
)
FIRST_SHOWN = dt.date(2025, 6, 26)
CREWS = Sender(name="simulated crew", source="simulation")
SETTINGS = {
    "slug": SLUG,
    "about": "A simulated season, to show a running estimate. No fish or place in it is real.",
    "escapement_goal": [1400, 2800],
    "objectives": {"relative_precision": 0.2, "marks": 300},
}

_ID_NAMESPACE = uuid.UUID("6f1c1c1e-5a0b-4c53-9d0e-3c6f2b7a2025")


@cache
def whole_season() -> SimulatedSeason:
    """Return the complete simulated season, including the days not yet shown."""
    return simulate(SCENARIO)


def start() -> Season:
    """Create the season, with its rows up to `FIRST_SHOWN`."""
    season = start_season(protocol=read_protocol(whole_season().protocol | SETTINGS))
    record_all(season, _rows(after=dt.date.min, until=FIRST_SHOWN), CREWS)
    return season


def day_reached(season: Season) -> dt.date | None:
    """Return the last day whose rows have been recorded, or None for any other season."""
    if season.slug != SLUG:
        return None
    changes = season.changes.filter(source=CREWS.source)
    sent: dt.datetime | None = changes.aggregate(last=Max("made_at"))["last"]
    return sent.astimezone(_zone()).date() if sent else None


def last_day() -> dt.date:
    return _working_days()[-1]


def advance(*, season: Season, days: int) -> None:
    """Record the rows of the next `days` days, and at least those of the next day with any."""
    with write_lock(season) as current:  # so that two clicks at once are taken in turn
        if current.locked:
            raise InputError("The season is locked. Unlock it on the Review page to move it on.")
        reached = day_reached(current) or dt.date.max
        if later := [day for day in _working_days() if day > reached]:
            until = max(reached + dt.timedelta(days), later[0])
            try:
                record_all(current, _rows(after=reached, until=until), CREWS)
            except InputError as error:
                raise InputError(f"{error} Put the protocol back as it was to move on.") from error


def _rows(*, after: dt.date, until: dt.date) -> Iterator[Submission]:
    """Yield the simulated rows dated after `after`, up to and including `until`.

    The labs' rows have no date, and arrive on the last day.
    """
    for table, rows in whole_season().tables.items():
        dates = rows["date"] if "date" in rows else [last_day().isoformat()] * len(rows)
        wanted = [after.isoformat() < date <= until.isoformat() for date in dates]
        for position, cells in rows.loc[wanted].to_dict("index").items():
            day = dt.date.fromisoformat(cells["date"]) if "date" in cells else last_day()
            yield Submission(
                table=table,
                id=uuid.uuid5(_ID_NAMESPACE, f"{table} {position}"),
                fields={str(name): cell for name, cell in cells.items() if cell},
                made_at=dt.datetime.combine(day, dt.time(18), _zone()),
            )


@cache
def _working_days() -> list[dt.date]:
    dated = (rows["date"] for rows in whole_season().tables.values() if "date" in rows)
    return [dt.date.fromisoformat(date) for date in sorted(set().union(*dated))]


def _zone() -> ZoneInfo:
    return ZoneInfo(whole_season().protocol["timezone"])
