"""The inputs from which a report is written."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

from analysis.exhibits.assessment import Assessment
from analysis.exhibits.drawing.table import Table
from analysis.exhibits.estimates.cautions import doubtful_records
from analysis.models import Estimate
from analysis.recompute.frames import stored_frames
from analysis.report.event_summary import EventSummary, summarise_event
from analysis.season.listing import Listing, list_fish
from analysis.years.records import Years
from fieldforms.models import Capture, Inspection, Season


@dataclass(frozen=True)
class Evidence:
    """A result, with the rows and past years that its report draws on.

    If the rows have `changed` since the result, `listing` is empty, because the two could disagree.
    """

    assessment: Assessment
    years: Years
    first: EventSummary | None
    second: EventSummary | None
    listing: Listing
    rows: dict[str, int]  # by table
    open_flags: int
    changed: bool

    @cached_property
    def doubtful_records(self) -> Table:
        return doubtful_records(self.assessment, self.listing)

    @classmethod
    def of(cls, estimate: Estimate) -> Self:
        season, assessment = estimate.season, Assessment.of(estimate)
        assert assessment
        frames = {} if estimate.stale else stored_frames(season)
        # Check the revision after reading the rows, to catch a change made while reading.
        changed = not Season.objects.filter(pk=season.pk, revision=estimate.revision).exists()
        frames = {} if changed else frames
        return cls(
            assessment,
            Years(season.project, reporting=assessment),
            summarise_event(Capture, season),
            summarise_event(Inspection, season),
            list_fish(frames, season.protocol),
            {table: len(frame) for table, frame in frames.items()},
            season.flags.open().count(),
            changed,
        )
