"""The season, people and shorthand that the tests share."""

import uuid
from pathlib import Path

from fieldforms.models import FORMS
from fieldforms.sync import Sender, Submission, record

ROOT = Path(__file__).parent.parent
DEMO_SEASONS = ROOT / "escapement" / "demo" / "seasons"
PASSWORD = "a long way upstream"

# After the Chilkat operational plan (Elliott 2023).
CHILKAT = {
    "slug": "chilkat-2022",
    "project": "Chilkat River Chinook",
    "year": 2022,
    "timezone": "America/Juneau",
    "starts": "2022-06-01",
    "ends": "2022-09-15",
    "replicates": 1000,
    "size_classes": [
        {"name": "small", "min_mm": 0},
        {"name": "medium", "min_mm": 440},
        {"name": "large", "min_mm": 660},
    ],
    "sites": [
        {"name": "Gillnet", "events": [1], "gear": "drift gillnet"},
        {"name": "Fish wheels", "events": [1], "gear": "fish wheel"},
        {"name": "Set net", "events": [1], "gear": "set gillnet"},
        {"name": "Kelsall River", "events": [2]},
        {"name": "Tahini River", "events": [2]},
    ],
    "tags": {"spaghetti_from_mm": 440},
}
USUAL_CELLS = {
    "captures": {"date": "2022-06-20", "site": "Gillnet", "gear": "drift gillnet"},
    "spawning_ground": {"date": "2022-08-15", "site": "Kelsall River", "upper_punch": "N"},
}


def change(table="spawning_ground", *, id=None, base=0, seen=None, **fields):
    """A change as a device sends it. A new fish gets a date and a site."""
    return {
        "change_id": str(uuid.uuid4()),
        "table": table,
        "id": str(id or uuid.uuid4()),
        "base_revision": base,
        "fields": fields if base else USUAL_CELLS.get(table, {}) | fields,
    } | ({"seen": seen} if seen else {})


def enter(season, table="spawning_ground", *, by="crew", **fields):
    """Store a new row through the write path, and return it."""
    row_id = uuid.uuid4()
    fields = USUAL_CELLS.get(table, {}) | fields
    submission = Submission(table=table, id=row_id, fields=fields)
    (outcome,) = record(season=season, submissions=[submission], sender=Sender(name=by))
    assert outcome.status == "applied", outcome
    return FORMS[table].of(season).get(row_id=row_id)


def edit(row, *, by="leader", **fields):
    """Change a row as someone who has seen its latest revision."""
    row.refresh_from_db()
    submission = Submission(
        table=row.table, id=row.row_id, base_revision=row.revision, fields=fields
    )
    (outcome,) = record(season=row.season, submissions=[submission], sender=Sender(name=by))
    assert outcome.status == "applied", outcome
    row.refresh_from_db()
    return row


def stored(season, table="spawning_ground"):
    return list(FORMS[table].of(season).live().cells())
