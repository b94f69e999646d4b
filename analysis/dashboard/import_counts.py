"""M, C and R before and after an import, for its preview page."""

import pandas as pd

from analysis.recompute.frames import frame_of, stored_frames
from analysis.season import headcount
from analysis.season.rules import COUNTED_TABLES
from fieldforms.hooks import CountChanges
from fieldforms.imports.preview import Preview


def count_changes(preview: Preview) -> CountChanges:
    """Return each size class's counts before and after, or nothing if no count can change."""
    if COUNTED_TABLES.isdisjoint(preview.findings.rows):
        return []
    stored, (rows, replaced) = stored_frames(preview.season), preview.rows_after()
    frames = dict(stored)
    for table in COUNTED_TABLES.intersection(rows):
        kept = stored[table][~stored[table].index.isin(replaced)].astype(object)
        frames[table] = pd.concat([kept, frame_of(rows[table])], ignore_index=True)
    before = headcount(stored, preview.season.protocol)
    after = headcount(frames, preview.protocol)
    return [(name, list(zip(before[name], after[name], strict=True))) for name in after]
