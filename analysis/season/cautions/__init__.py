"""Cautions: what a reader must know before acting on a figure.

Any step of the analysis may return cautions. `analyse` collects them as `caution_details`, and
derives `cautions`, `doubts` and `reliable` from them.

`catalog` lists every kind, with its code, wording and advice. `registry` has the record itself. To
add a caution, define its kind in `catalog`, and return it where its cause is found.
"""

from analysis.season.cautions import catalog
from analysis.season.cautions.registry import KINDS, Caution, CautionKind, Cautions

__all__ = ["KINDS", "Caution", "CautionKind", "Cautions", "catalog"]
