"""Carry files: a device's outbox, saved for a USB stick or an e-mail."""

import json
from dataclasses import replace
from typing import Any

from fieldforms.db.batches import batches
from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.sync.batch_format import record_json_batch
from fieldforms.sync.changes import Sender

FORMAT = "escapement-carry"
VERSION = 1
# Each batch is a transaction, so other writers get a turn. An interrupted load can be repeated.
CHANGES_PER_BATCH = 5000


def load_carry_file(
    *, season: Season, name: str, content: bytes, sender: Sender
) -> list[dict[str, Any]]:
    """Record a carry file's changes, and return each one's result with the `change` itself."""
    try:
        document = json.loads(content)  # which honours a byte-order mark, and UTF-16
    except (ValueError, RecursionError):
        document = None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(
            f"{name} is not a carry file, or it was cut short. Save it again on the device."
        )
    if document.get("version") != VERSION:
        raise InputError(
            f"{name} comes from a newer Escapement. Upgrade this one, and load it again."
        )
    if document.get("season") != season.slug:
        raise InputError(f"{name} belongs to the season {document.get('season')!a}. Load it there.")
    changes = document.get("changes")
    if not isinstance(changes, list):
        raise InputError(f"{name} has no list of changes. Save it again on the device.")
    results: list[dict[str, Any]] = []
    for batch in batches(changes, CHANGES_PER_BATCH):
        results += record_json_batch(
            season=season, changes=batch, sender=replace(sender, source=name)
        )
    return [result | {"change": change} for change, result in zip(changes, results, strict=True)]
