"""Store an archive with its history, whether or not its season is here already."""

import uuid
from collections.abc import Iterator
from functools import partial

from django.db import IntegrityError

from fieldforms.columns import Cells
from fieldforms.db.bulk import bulk_insert
from fieldforms.errors import InputError
from fieldforms.folders import history
from fieldforms.folders.files import SeasonFiles
from fieldforms.models import FORMS, Proofreading, ProtocolChange, Season
from fieldforms.reading.findings import FileRow
from fieldforms.sync.copies import MergeSummary, SeasonCopy, merge_copy


def merge_archive(
    season: Season, files: SeasonFiles, rows: dict[str, list[FileRow]], *, is_new: bool
) -> MergeSummary:
    """Merge an archive's rows and history into a season, whose lock the caller must hold.

    It consumes the rows, to free memory for checking them.
    """
    copy = SeasonCopy(
        rows=_all_rows(files, rows),
        changes=partial(history.records, files, "changes"),
        conflicts=list(history.records(files, "conflicts")),
        flags=history.records(files, "flags"),
    )
    try:
        summary = merge_copy(season=season, copy=copy)
        _merge_proofreadings(season, files, summary.differing)
        if is_new:  # otherwise the stored protocol stands, and so does its history
            bulk_insert(
                ProtocolChange, history.records(files, "protocol_changes"), season_id=season.pk
            )
    except IntegrityError:
        raise InputError(f"{files.path} has a row or a record twice, or a blank.") from None
    return summary


def _all_rows(
    files: SeasonFiles, tables: dict[str, list[FileRow]]
) -> Iterator[tuple[str, uuid.UUID, Cells]]:
    for table, rows in tables.items():
        rows.reverse()
        while rows:
            cells = {name: cell for name, cell in rows.pop().cells.items() if cell is not None}
            yield table, uuid.UUID(cells.pop("id")), cells
    yield from history.void_rows(files)


def _merge_proofreadings(season: Season, files: SeasonFiles, ahead: list[Cells]) -> None:
    """Copy an archive's proofreadings, each valid here only if its sheet is just as it was read."""
    unlike = {(row["table"], row.get("date"), row.get("site")) for row in ahead}
    stored = set(season.proofreadings.values_list("table", "date", "site", "read_at"))
    read_here = {reading[:3] for reading in stored}
    readings = []
    for reading in history.records(files, "proofreadings"):
        table, date, site = sheet = reading["table"], reading["date"], reading["site"]
        now = FORMS[table].of(season).sheet_state(date, site)
        holds = not reading.pop("lapsed", False) and (table, str(date), site) not in unlike
        holds = holds and now["rows"] == reading["rows"]
        if (*sheet, reading["read_at"]) not in stored and (holds or sheet not in read_here):
            readings.append(reading | {"season_revision": now["season_revision"] if holds else 0})
    bulk_insert(Proofreading, readings, season_id=season.pk)
