from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from escapement.archive.writing import write_archive
from escapement.management.base import InstalledCommand, get_season
from escapement.storage import atomic_write


class Command(InstalledCommand):
    help = "Write a season's archive."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("slug", metavar="SLUG")
        parser.add_argument("file", metavar="FILE.zip", type=Path)

    def handle(self, *, slug: str, file: Path, **options: Any) -> str:
        season = get_season(slug)
        with atomic_write(Path(file)) as archive:
            result = write_archive(season, archive)
        return f"{season} is archived in {file}" + ("." if result else ", but the analysis failed.")
