from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.recompute import refresh
from escapement.management.base import DatabaseCommand
from fieldforms.folders.loading import load_season
from fieldforms.folders.reading import read_folder


class Command(DatabaseCommand):
    help = "Store a season folder or archive. A second load changes nothing."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="PATH", type=Path)

    def handle(self, *, path: Path, **options: Any) -> str:
        folder = read_folder(path)
        notes = list(folder.notes)
        season, added = load_season(folder, notes.append, spend=True)
        del folder
        for note in notes:
            self.stderr.write(note, style_func=str)
        refresh(season.pk)
        if not added:
            return f"{season.slug} is stored, and no row was new."
        flags = season.flags.open().count()
        return f"{season.slug}: {added:,} rows stored. Flags to review: {flags:,}."
