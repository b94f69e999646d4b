"""The season's report, after the Fishery Data Series: composed once, for a page and for Word."""

from analysis.report.compose import compose
from analysis.report.document import Report

__all__ = ["Report", "compose"]
