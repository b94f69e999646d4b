"""The keys and ids by which a row of a file is recognised as one that is already stored."""

import uuid
from functools import lru_cache

from fieldforms.columns import Cell, Cells, known, tag_key
from fieldforms.models import FORMS

NAMESPACE = uuid.UUID("6f0c1c0e-5d0b-4f0c-9a57-3d1f0e5c7a11")

# The cells of each table's natural key. Those that end in "?" may be blank.
KEYS = {
    "captures": ("date", "site", "fish_number"),
    "spawning_ground": ("date", "site", "fish_number"),
    "drift_days": ("date", "site"),
    "drifts": ("date", "site", "drift_number"),
    "set_net_shifts": ("date", "site", "start_time"),
    "survey_days": ("date", "site", "reach?"),
    "cwt_days": ("date", "event"),
    "cwt_heads": ("head_number",),
    "peak_surveys": ("date", "site", "observer", "method?"),
    "mammal_incidents": ("date", "site", "time"),
    "scale_ages": ("gear?", "site?", "scale_card", "scale_column"),
    "head_results": ("head_number",),
    "exclusions": ("tag_number",),
}
TAGS = {name for form in FORMS.values() for name, c in form.columns.items() if c.kind == "tag"}


def comparable(name: str, cell: Cell) -> Cell:
    """Return a cell in the form in which it is compared: a tag's key, or else the cell.

    A tag that Excel stripped of its leading zeros is still the same tag.
    """
    return tag_key(cell) if name in TAGS and known(cell) else cell


def natural_key(table: str, cells: Cells) -> tuple[Cell, ...] | None:
    """Return the cells that identify a row, or None if any is missing.

    A fish with no number and no tag has no key, for example.
    """
    names = KEYS.get(table, ())
    if "fish_number" in names and not known(cells.get("fish_number")):
        names = ("date", "site", "tag_number")
    if not names or not all(known(cells.get(name)) for name in names if name[-1] != "?"):
        return None
    return names[-1], *(comparable(name, cells.get(name.rstrip("?"))) for name in names)


def canonical_text(cells: Cells) -> str:
    """Serialize a row's filled cells as one text.

    Stored ids are made from it, so the format must never change.
    """
    return "\0".join(
        [
            f"{name}\0{comparable(name, cell) if name in TAGS else cell}"
            for name in _in_order(tuple(cells))
            if (cell := cells[name]) is not None
        ]
    )


@lru_cache(maxsize=256)
def _in_order(names: tuple[str, ...]) -> list[str]:
    return sorted(set(names) - {"id", "revision", "voided"})


def fingerprint(*parts: object) -> uuid.UUID:
    """Return a deterministic UUID (version 5) of the parts."""
    return uuid.uuid5(NAMESPACE, " ".join(map(str, parts)))


def undo_change_id(change_id: uuid.UUID) -> uuid.UUID:
    """Return the id of the change that undoes an imported change.

    Looking for it in the history shows whether the imported change still applies.
    """
    return fingerprint(change_id, "undone")
