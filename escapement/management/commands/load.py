from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.recompute import refresh
from analysis.recompute.frames import stored_frames
from analysis.season import headcount
from escapement.management.base import DatabaseCommand, add_details_flag
from fieldforms.folders.archives import Loader
from fieldforms.folders.loading import Outcome, report_merge
from fieldforms.models import Season


class Command(DatabaseCommand):
    help = "Store a season folder, its archive or a year's archive. A second load changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="PATH", type=Path)
        add_details_flag(parser)

    def handle(self, *, path: Path, details: bool, **options: Any) -> None:
        loads = Loader(verbose=details).load(path)
        for load in loads:
            assert load.season  # a command may load every season
            if load.outcome == Outcome.MERGED:
                report_merge(load.summary, load.notes.append)
            prefix = f"{load.season.slug}: " if len(loads) > 1 else ""
            refresh(load.season.pk)
            self.stdout.write(_describe(load.season, load.summary.added))
            self.report([prefix + line for line in (*_counts(load.season), *load.notes)])


def _counts(season: Season) -> list[str]:
    by_class = headcount(stored_frames(season), season.protocol)
    return [
        f"{name}: {marked:,} marked, {inspected:,} inspected, {recaptured:,} recaptured."
        for name, (marked, inspected, recaptured) in reversed(by_class.items())
    ]


def _describe(season: Season, added: int) -> str:
    if not added:
        return f"{season.slug} is stored, and no row was new."
    flags = season.flags.open().count()
    return f"{season.slug}: {added:,} rows stored. Flags to review: {flags:,}."
