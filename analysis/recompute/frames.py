"""A season's live rows as DataFrames, cached between analyses so that only changes are read."""

import threading
import uuid
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd
from django.db import connection
from numpy.typing import NDArray

from fieldforms.columns import Cells
from fieldforms.db.batches import batches
from fieldforms.models import FORMS, Row, Season

Frames = Mapping[str, pd.DataFrame]

# The total for each process. The season in use stays cached whatever its size.
MAX_CACHED_ROWS = 200_000

_cache: dict[tuple[int, uuid.UUID], tuple[int, Frames]] = {}  # the least recently used first
_cache_lock = threading.Lock()
_NO_CELLS = pd.Categorical([], pd.Index([], dtype=object))


def frame_of(rows: Iterable[Cells]) -> pd.DataFrame:
    """Return a DataFrame of rows, such as those from a file.

    Its dtype is object, or pandas would turn a column of lengths with one blank into floats.
    """
    parts = [pd.DataFrame(some, dtype=object) for some in batches(rows, 20_000)]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def stored_frames(season: Season) -> Frames:
    """Return every table of a season, at `season.revision` or later.

    The frames are shared, so do not change them. A form's frame is indexed by id, and has the
    form's columns as categoricals, plus `season_revision`.
    """
    # A transaction may see an older snapshot, or rows that are then rolled back.
    if connection.in_atomic_block:
        return _read_changes(season, {}, since=-1)
    key = season.pk, season.edition
    revision, frames = _cache.get(key, (-1, {}))
    if revision < season.revision:
        revision, frames = season.revision, _read_changes(season, frames, since=revision)
    with _cache_lock:
        _cache.pop(key, None)
        room = MAX_CACHED_ROWS - _row_count(frames)
        while _cache and sum(_row_count(other) for _, other in _cache.values()) > room:
            del _cache[next(iter(_cache))]
        _cache[key] = revision, frames
    return frames


def _read_changes(season: Season, earlier: Frames, *, since: int) -> Frames:
    """Return the `earlier` frames, updated with the rows that changed after revision `since`."""
    frames = {}
    for table, form in FORMS.items():
        rows = form.of(season).filter(season_revision__gt=since).order_by("season_revision")
        frame = earlier.get(table, pd.DataFrame())
        for changed in batches(rows.field_cells("season_revision"), 50_000):
            frame = _apply_changes(frame, changed, form)
        frames[table] = frame
    if (
        "accepted_lengths" in earlier
        and not season.flags.of_length().filter(season_revision__gt=since).exists()
    ):
        return frames | {"accepted_lengths": earlier["accepted_lengths"]}
    frames["accepted_lengths"] = frame_of(season.flags.accepted_lengths())
    return frames


def _apply_changes(frame: pd.DataFrame, changed: list[Cells], form: type[Row]) -> pd.DataFrame:
    """Return a copy of a frame with changed rows replaced, new ones added and voided ones gone."""
    live = [row for row in changed if not row["voided"]]
    if frame.empty:
        frame = pd.DataFrame(dict.fromkeys(form.columns, _NO_CELLS) | {"season_revision": 0})
    kept = ~frame.index.isin([row["id"] for row in changed])

    def column(name: str) -> NDArray[np.object_]:
        return np.array([row[name] for row in live], dtype=object)

    columns = {
        name: _append_to_categorical(frame[name].array[kept], column(name)) for name in form.columns
    }
    revisions = np.append(
        frame["season_revision"].to_numpy()[kept], column("season_revision").astype(int)
    )
    ids = pd.Index(np.append(frame.index.to_numpy()[kept], column("id")), dtype=object, name="id")
    return pd.DataFrame(columns | {"season_revision": revisions}, ids, copy=False)


def _append_to_categorical(old: Any, cells: NDArray[np.object_]) -> pd.Categorical:
    """Return a categorical with cells appended.

    Unlike `union_categoricals`, this leaves the old codes and their categories as they are.
    """
    codes, distinct = pd.factorize(cells)
    dtype, positions = old.dtype, old.categories.get_indexer(pd.Index(distinct, dtype=object))
    if (new := positions < 0).any():
        positions[new] = len(old.categories) + np.arange(new.sum())
        dtype = pd.CategoricalDtype(
            pd.Index(np.append(old.categories, distinct[new]), dtype=object)
        )
    return pd.Categorical.from_codes(
        np.append(old.codes, np.append(positions, -1)[codes]), dtype=dtype
    )


def _row_count(frames: Frames) -> int:
    return sum(map(len, frames.values()))
