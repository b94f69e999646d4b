"""The pull side of sync: the rows and flags that changed since a device last asked."""

from typing import Any

from fieldforms.models import FORMS, Change, Season

# Each change to a row takes one revision, so this also bounds the rows in a reply.
REVISIONS_PER_PULL = 5000


def changes_since(season: Season, since: int) -> dict[str, Any]:
    """Return the next page of rows and flags that changed after revision `since`.

    Every reply also lists all the open conflicts and held changes.
    """
    # A row that changes while this reads moves past `until`, and comes with the next pull.
    until = min(season.revision, since + REVISIONS_PER_PULL)
    window = {"season_revision__gt": since, "season_revision__lte": until}
    tables = FORMS if until > since else {}
    rows = {
        table: [
            {
                name: cell
                for name, cell in form.cells_from(stored, season.protocol).items()
                if cell is not None
            }
            | {"position": stored["id"]}
            for stored in form.of(season).filter(**window).values()
        ]
        for table, form in tables.items()
    }
    flags = [
        {
            "id": flag.pk,
            "row": flag.row_id,
            "code": flag.code,
            "column": flag.column,
            "message": flag.message,
            "state": "cleared" if flag.cleared_at else "accepted" if flag.accepted_at else "open",
        }
        for flag in season.flags.filter(**window)
    ]
    conflicts = season.conflicts.filter(settled_at=None)
    held = season.changes.filter(status=Change.Status.HELD)
    return {
        "edition": season.edition,
        "until": until,
        "more": until < season.revision,
        "rows": {table: changed for table, changed in rows.items() if changed},
        "flags": flags,
        "conflicts": list(conflicts.values("row_id", "column", "offered", "offered_by")),
        "held": list(held.values_list("change_id", flat=True)),
    }
