"""M, C and R as an import would leave them, for its mapping and preview pages."""

from collections.abc import Collection, Mapping, Sequence

import pandas as pd

from analysis.recompute.frames import frame_of, stored_frames
from analysis.season import headcount
from analysis.season.rules import COUNTED_TABLES
from fieldforms.columns import Cells
from fieldforms.hooks import Headcounts
from fieldforms.models import Season
from fieldforms.protocol import Protocol


def headcounts(
    season: Season,
    protocol: Protocol,
    rows: Mapping[str, Sequence[Cells]],
    replaced: Collection[str] | None,
) -> Headcounts:
    """Count a season's fish with these rows added, as `fieldforms.hooks.headcounts` describes."""
    if COUNTED_TABLES.isdisjoint(rows):
        return {}
    frames = dict(stored_frames(season))
    for table in COUNTED_TABLES.intersection(rows):
        stored = frames[table]
        if replaced is None:
            frames[table] = frame_of(list(rows[table]))
        elif rows[table] or replaced:
            kept = stored[~stored.index.isin(list(replaced))].astype(object)
            frames[table] = pd.concat([kept, frame_of(list(rows[table]))], ignore_index=True)
    return dict(headcount(frames, protocol))
