"""Running the checks, and keeping the stored flags in step with their results."""

import json
import uuid
from collections.abc import Collection, Iterable

from django.utils import timezone

from fieldforms.checks import SeasonRows, clock, run_checks
from fieldforms.checks.neighbours import neighbours
from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.db.bulk import bulk_insert
from fieldforms.models import FORMS, Flag, Season


def check_season(season: Season, *, rows: list[Cells] | None = None) -> None:
    """Check every row of a season, and update its flags.

    Call it with the season's write lock held, as the write path does. A caller that has just
    written all the rows can pass them as `rows`, to save reading them again.
    """
    season_rows = SeasonRows(season, whole=True)
    if rows is not None:
        season_rows.preload(rows)
    for table in FORMS:
        _reconcile(season_rows.all(table), season.flags.standing().filter(table=table), season_rows)
        season_rows.clear_indexes()  # in a large season they take more memory than the rows


def check_changes(season: Season, *, were: list[Cells], are: list[Cells]) -> None:
    """Check the rows that just changed, and those that they are or were compared with."""
    rows = SeasonRows(season)
    changed = {row["id"] for row in are}
    # Many changed rows may share one large group, so the groups are deduplicated first.
    groups = {id(g): g for row in (*were, *are) for g in neighbours(row, changed, rows)}
    affected = {row["id"]: row for group in groups.values() for row in group}
    affected |= {row["id"]: row for row in are}
    uncleared = season.flags.standing().order_by()
    flags = [flag for ids in batches(affected) for flag in uncleared.filter(row_id__in=ids)]
    _reconcile(affected.values(), flags, rows)


def flag_key(row_id: object, code: str, context: object) -> tuple[str, str, str]:
    """Return the key that is equal for two flags about the same row, check and values."""
    return str(row_id), code, json.dumps(context, sort_keys=True)


def _reconcile(rows: Collection[Cells], stored: Iterable[Flag], season: SeasonRows) -> None:
    """Store the flags that these rows now raise, and clear the `stored` ones that they do not."""
    revision = season.season.revision
    stored = list(stored)
    kept = clock.flags_to_keep(stored, rows)
    stale = {flag_key(f.row_id, f.code, f.context): f.pk for f in stored if f.pk not in kept}
    raised = [
        {"table": row["table"], "row_id": uuid.UUID(row["id"]), **vars(flag)}
        for row in rows
        for flag in run_checks(row, season)
        if stale.pop(flag_key(row["id"], flag.code, flag.context), None) is None
    ]
    bulk_insert(Flag, raised, season_id=season.season.pk, season_revision=revision)
    for keys in batches(stale.values()):
        Flag.objects.filter(pk__in=keys).update(cleared_at=timezone.now(), season_revision=revision)
