"""M, C and R on an import's preview. That page is fieldforms', and who counts is decided here."""

import pandas as pd
from django import template

from analysis.recompute.frames import frame_of, stored_frames
from analysis.season import headcount
from fieldforms.imports.preview import Preview

register = template.Library()

COUNTED_FROM = {"captures", "spawning_ground", "exclusions", "scale_ages"}


@register.simple_tag
def counts_before_and_after(preview: Preview) -> list[tuple[str, list[tuple[int, int]]]]:
    """Each size class, with its three counts in pairs. Empty if the file has no say in them."""
    if not COUNTED_FROM & preview.findings.rows.keys():
        return []
    stored, (rows, replaced) = stored_frames(preview.season), preview.rows_after()
    frames = dict(stored)
    for table in COUNTED_FROM & rows.keys():
        kept = stored[table][~stored[table].index.isin(replaced)].astype(object)
        frames[table] = pd.concat([kept, frame_of(rows[table])], ignore_index=True)
    before = headcount(stored, preview.season.protocol.as_json())
    after = headcount(frames, preview.protocol.as_json())
    return [(name, list(zip(before[name], after[name], strict=True))) for name in after]
