"""Every row about one fish, found by its tag or by the strap on its head."""

from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q
from django.urls import reverse

from analysis.formatting import counted, listed
from analysis.recompute.frames import stored_frames
from analysis.season import LEFT_OUT_REASONS, fish_behind
from fieldforms.columns import Cells, tag_key
from fieldforms.models import Capture, Exclusion, HeadResult, Inspection, Row, ScaleAge, Season
from fieldforms.scales import ScaleIndex, scale_position, why_unused

MAX_ROWS = 50
COUNTED_AS = {"marked": "marked (M)", "inspected": "inspected (C)", "recaptured": "recaptured (R)"}


@dataclass
class TagRecord:
    """One row about a fish, as the tag page shows it."""

    title: str
    url: str
    cells: Cells
    facts: dict[str, Any]
    notes: list[str] = field(default_factory=list)
    flags: list[str] = field(default_factory=list)


def tag_history(season: Season, number: str) -> list[TagRecord]:
    """Return every row about the fish that has this tag or cinch strap number."""
    if not (key := tag_key(number)):
        return []
    handled = _handled(season, Q(tag_number_key=key) | Q(cinch_strap_key=key))
    if tags := {row.cells()["tag_number"] for row in handled} - {None}:
        keys = {key, *map(tag_key, tags)} - {""}
        handled = _handled(season, Q(tag_number_key__in=keys) | Q(cinch_strap_key=key))
    else:
        keys = {key}
    straps = {key, *(tag_key(row.cells()["cinch_strap"]) for row in handled)} - {""}
    readings = _scale_ages(season, handled)
    rows = [
        *handled,
        *Exclusion.of(season).filter(tag_number_key__in=keys)[:MAX_ROWS],
        *readings,
        *HeadResult.of(season).filter(head_number_key__in=straps)[:MAX_ROWS],
    ]
    records = {(row.table, str(row.row_id)): _record(season, row) for row in rows}
    for flag in season.flags.open().filter(row_id__in=[row.row_id for row in rows]):
        if record := records.get((flag.table, str(flag.row_id))):
            record.flags.append(flag.message)
    if handled:
        _note_counts(season, records)
        _note_unused_ages(handled, readings, records)
        _note_days_at_large(list(records.values())[: len(handled)], handled)
    return list(records.values())


def similar_tags(season: Season, number: str) -> list[str]:
    """Return the tags that contain a number that was only partly read."""
    found: set[str] = set()
    for form in (Capture, Inspection) if (key := tag_key(number).strip("?")) else ():
        rows = form.of(season).live().filter(tag_number_key__contains=key)
        found.update(rows.values_list("tag_number", flat=True)[:MAX_ROWS])
    return sorted(found)[:MAX_ROWS]


def _handled(season: Season, match: Q) -> list[Row]:
    """Return the captures and inspections that match, each in order of date."""
    return [
        row
        for form in (Capture, Inspection)
        for row in form.of(season).filter(match).order_by("date", "pk")[:MAX_ROWS]
    ]


def _scale_ages(season: Season, handled: list[Row]) -> list[Row]:
    positions = {position for row in handled if (position := scale_position(_cells(row)))}
    places = Q(pk=None)
    for position in positions:
        places |= Q(scale_card=str(position.card), scale_column=position.column)
    on_any_card = ScaleAge.of(season).filter(places)
    return [row for row in on_any_card if scale_position(_cells(row)) in positions][:MAX_ROWS]


def _cells(row: Row) -> Cells:
    return row.cells() | {"table": row.table}


def _record(season: Season, row: Row) -> TagRecord:
    cells = row.cells()
    facts = {
        column.label: f"{cells[name]} {getattr(column, 'unit', '') or ''}".strip()
        for name, column in row.under(season.protocol).columns.items()
        if cells[name] is not None and name != "date"
    }
    url = reverse("row", args=[season.slug, row.table, row.row_id])
    return TagRecord(row.title, url, cells, facts, ["This row is void."] if row.voided else [])


def _note_counts(season: Season, records: dict[tuple[str, str], TagRecord]) -> None:
    tables, protocol = stored_frames(season), season.protocol.as_json()

    def among(count: str) -> set[tuple[str, str]]:
        return records.keys() & set(fish_behind(tables, protocol, count=count))

    counts = {words: among(count) for count, words in COUNTED_AS.items()}
    for key, record in records.items():
        if counted_as := [words for words, rows in counts.items() if key in rows]:
            record.notes.append(f"Counted as {listed(counted_as)}.")
    left_out = among("left_out")
    for reason, words in LEFT_OUT_REASONS.items():
        for key in (found := among(reason) if left_out else set()):
            records[key].notes.append(f"Not counted: {words}.")
        left_out -= found


def _note_unused_ages(
    handled: list[Row], readings: list[Row], records: dict[tuple[str, str], TagRecord]
) -> None:
    live = [_cells(row) for row in readings if not row.voided]
    sampled, read = ScaleIndex(_cells(row) for row in handled if not row.voided), ScaleIndex(live)
    for reading in live:
        fish = sampled.joined_to(reading)
        if fish and (why := why_unused(reading, fish, read.joined_to(reading))):
            records[ScaleAge.table, reading["id"]].notes.append(why)


def _note_days_at_large(records: list[TagRecord], rows: list[Row]) -> None:
    live = [(c, vars(row)["date"]) for c, row in zip(records, rows, strict=True) if not row.voided]
    for record, date in live[1:]:
        days = (date - live[0][1]).days
        when = f"{counted(abs(days), 'day')} {'before' if days < 0 else 'after'}"
        record.notes.insert(0, f"{when} it was first caught.")
