"""Every background job, and the dispatcher that decides when each runs."""

from analysis.recompute.estimate import analyse_rows, analyse_stored, refresh, stale_seasons

__all__ = ["analyse_rows", "analyse_stored", "refresh", "stale_seasons"]
