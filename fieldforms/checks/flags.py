"""Keep the stored flags equal to what the checks say now."""

import json
import uuid
from collections.abc import Collection, Iterable

from django.utils import timezone

from fieldforms.checks import SeasonRows, clock, doubts_about
from fieldforms.checks.neighbours import neighbours
from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.db.inserting import insert
from fieldforms.models import FORMS, Flag, Season


def check_season(season: Season, *, rows: list[Cells] | None = None) -> None:
    """Check every row. Call it with the season held, as the write path does.

    `rows` saves reading them, for a caller that has just written them all.
    """
    known = SeasonRows(season, whole=True)
    if rows is not None:
        known.remember(rows)
    for table in FORMS:
        _reconcile(known.all(table), season.flags.standing().filter(table=table), known)
        known.forget_indexes()  # in a large season they outweigh the rows


def check_changes(season: Season, *, were: list[Cells], are: list[Cells]) -> None:
    """Check rows that just changed, and those that they are, or were, compared with."""
    rows = SeasonRows(season)
    changed = {row["id"] for row in are}
    # Many changes may meet in one large group, which is gone through only once.
    groups = {id(g): g for row in (*were, *are) for g in neighbours(row, changed, rows)}
    affected = {row["id"]: row for group in groups.values() for row in group}
    affected |= {row["id"]: row for row in are}
    standing = season.flags.standing().order_by()
    flags = [flag for ids in batches(affected) for flag in standing.filter(row_id__in=ids)]
    _reconcile(affected.values(), flags, rows)


def identity(row_id: object, code: str, context: object) -> tuple[str, str, str]:
    """What makes two flags the same doubt."""
    return str(row_id), code, json.dumps(context, sort_keys=True)


def _reconcile(rows: Collection[Cells], standing: Iterable[Flag], season: SeasonRows) -> None:
    revision = season.season.revision
    standing = list(standing)
    kept = clock.still_standing(standing, rows)
    lapsed = {identity(f.row_id, f.code, f.context): f.pk for f in standing if f.pk not in kept}
    raised = [
        {"table": row["table"], "row_id": uuid.UUID(row["id"]), **vars(doubt)}
        for row in rows
        for doubt in doubts_about(row, season)
        if lapsed.pop(identity(row["id"], doubt.code, doubt.context), None) is None
    ]
    insert(Flag, raised, season_id=season.season.pk, season_revision=revision)
    for keys in batches(lapsed.values()):
        Flag.objects.filter(pk__in=keys).update(cleared_at=timezone.now(), season_revision=revision)
