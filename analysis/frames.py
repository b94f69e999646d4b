"""A season's live rows as DataFrames, kept between analyses so that only changes are read."""

import threading
import uuid
from collections.abc import Iterable, Mapping

import pandas as pd
from django.db import connection

from fieldforms.batches import batches
from fieldforms.columns import Cells
from fieldforms.models import FORMS, Season

Frames = Mapping[str, pd.DataFrame]

# In all, for each process. The season in use is kept whatever its size.
MOST_ROWS_KEPT = 200_000

_kept: dict[tuple[int, uuid.UUID], tuple[int, Frames]] = {}  # the least recently used first
_keeping = threading.Lock()


def frame_of(rows: Iterable[Cells]) -> pd.DataFrame:
    # As objects, or pandas would turn a column of lengths with one blank into floats.
    parts = [pd.DataFrame(some, dtype=object) for some in batches(rows, 20_000)]
    return pd.concat(parts, ignore_index=True) if parts else pd.DataFrame()


def stored_frames(season: Season) -> Frames:
    """Every table, at `season.revision` or later. The frames are shared: do not change them."""
    # A transaction may see an older snapshot, or rows that are then rolled back.
    if connection.in_atomic_block:
        return _read(season, {}, since=-1)
    key = season.pk, season.edition
    revision, frames = _kept.get(key, (-1, {}))
    if revision < season.revision:
        revision, frames = season.revision, _read(season, frames, since=revision)
    with _keeping:
        _kept.pop(key, None)
        room = MOST_ROWS_KEPT - _size(frames)
        while _kept and sum(_size(other) for _, other in _kept.values()) > room:
            del _kept[next(iter(_kept))]
        _kept[key] = revision, frames
    return frames


def _read(season: Season, earlier: Frames, *, since: int) -> Frames:
    frames = {}
    for table, form in FORMS.items():
        rows = form.of(season).filter(season_revision__gt=since).order_by("season_revision")
        frames[table] = _updated(earlier.get(table, pd.DataFrame()), frame_of(rows.cells()))
    return frames


def _updated(frame: pd.DataFrame, changed: pd.DataFrame) -> pd.DataFrame:
    if changed.empty:
        return frame
    live = changed[~changed["voided"].astype(bool)]
    if frame.empty:
        return live.reset_index(drop=True)
    return pd.concat([frame[~frame["id"].isin(changed["id"])], live], ignore_index=True)


def _size(frames: Frames) -> int:
    return sum(map(len, frames.values()))
