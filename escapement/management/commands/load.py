from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.recompute import refresh
from escapement.management.base import DatabaseCommand
from fieldforms.folders.archives import Loader
from fieldforms.folders.loading import Outcome, report_merge
from fieldforms.models import Season


class Command(DatabaseCommand):
    help = "Store a season folder, its archive or a year's archive. A second load changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="PATH", type=Path)

    def handle(self, *, path: Path, **options: Any) -> str:
        loads, lines = Loader().load(path), []
        for load in loads:
            assert load.season  # a command may load every season
            if load.outcome == Outcome.MERGED:
                report_merge(load.summary, load.notes.append)
            prefix = f"{load.season.slug}: " if len(loads) > 1 else ""
            for note in load.notes:
                self.stderr.write(prefix + note, style_func=str)
            refresh(load.season.pk)
            lines.append(_describe(load.season, load.summary.added))
        return "\n".join(lines)


def _describe(season: Season, added: int) -> str:
    if not added:
        return f"{season.slug} is stored, and no row was new."
    flags = season.flags.open().count()
    return f"{season.slug}: {added:,} rows stored. Flags to review: {flags:,}."
