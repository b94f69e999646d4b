"""Carry files: a device's outbox, saved for a USB stick or an e-mail."""

import json
from dataclasses import replace
from typing import Any

from fieldforms.db.batches import batches
from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.sync.batch_format import receive
from fieldforms.sync.changes import Sender

FORMAT = "escapement-carry"
VERSION = 1
# Each batch is a transaction, so other writers get a turn. What was cut short can be loaded again.
CHANGES_PER_BATCH = 5000


def load_carry_file(
    *, season: Season, name: str, content: bytes, sender: Sender
) -> list[dict[str, Any]]:
    """Record a carry file's changes. Each result also has the `change` that it answers."""
    try:
        carried = json.loads(content)  # which honours a byte-order mark, and UTF-16
    except (ValueError, RecursionError):
        carried = None
    if not isinstance(carried, dict) or carried.get("format") != FORMAT:
        raise InputError(
            f"{name} is not a carry file, or it was cut short. Save it again on the device."
        )
    if carried.get("version") != VERSION:
        raise InputError(
            f"{name} comes from a newer Escapement. Upgrade this one, and load it again."
        )
    if carried.get("season") != season.slug:
        raise InputError(f"{name} belongs to the season {carried.get('season')!a}. Load it there.")
    changes = carried.get("changes")
    if not isinstance(changes, list):
        raise InputError(f"{name} has no list of changes. Save it again on the device.")
    results: list[dict[str, Any]] = []
    for some in batches(changes, CHANGES_PER_BATCH):
        results += receive(season=season, changes=some, sender=replace(sender, source=name))
    return [result | {"change": change} for change, result in zip(changes, results, strict=True)]
