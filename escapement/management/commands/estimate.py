import datetime as dt
import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from analysis.recompute import analyse_rows
from analysis.report.plain_text import as_plain_text
from escapement.management import base
from fieldforms.errors import InputError
from fieldforms.folders.files import YEAR_ESTIMATES, YearFiles
from fieldforms.folders.reading import read_folder


class Command(base.Command):
    help = "Analyse a season folder or archive. It needs no database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("path", metavar="PATH", type=Path)
        parser.add_argument("--json", action="store_true", help="print the whole result")
        parser.add_argument(
            "--as-of", type=base.parse_date, metavar="YYYY-MM-DD", help="leave out later rows"
        )
        base.add_details_flag(parser)

    def handle(self, *, path: Path, as_of: dt.date | None, details: bool, **options: Any) -> None:
        _refuse_year_archive(path)
        folder = read_folder(path)
        result = analyse_rows(folder.tables, folder.protocol, as_of=as_of)
        if options["json"]:
            self.stdout.write(json.dumps(result, indent=2, allow_nan=False))
        else:
            self.stdout.write(as_plain_text(result, folder.protocol))
        self.report(folder.notes if details else folder.summary)


def _refuse_year_archive(path: Path) -> None:
    """Raise InputError, with the command to run instead, if the path is a year's archive."""
    year = YearFiles(path)
    if not year.seasons:
        return
    first = year.seasons[0] if year.zipped else year.location / year.seasons[0]
    raise InputError(
        f"{path} is a year's archive, and estimate takes one season. It holds "
        f"{', '.join(year.seasons)}, and their estimates are in its {YEAR_ESTIMATES}. "
        f"{'Unzip it, and name' if year.zipped else 'Name'} one of them:\n\n"
        f'escapement estimate "{first}"'
    )
