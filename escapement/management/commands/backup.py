from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings

from escapement.backup.damage import is_damaged
from escapement.backup.schema import Schema
from escapement.backup.writing import write_backup
from escapement.management.base import InstalledCommand
from escapement.management.database import describe_location
from fieldforms.errors import InputError


class Command(InstalledCommand):
    help = "Write the whole installation to one file. It is safe while the server runs."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)

    def handle(self, *, file: Path, **options: Any) -> str:
        if file.resolve() == Path(str(settings.DATABASES["default"]["NAME"])).resolve():
            raise InputError(f"{file} is the database itself. Choose another name.")
        if not Schema.of_database().holds_data():
            raise InputError(
                f"Nothing was backed up: no people or projects are {describe_location()}"
            )
        rows = write_backup(file)
        if is_damaged():
            self.report(["Warning: the database is damaged, so this backup may lack some rows."])
        seasons, people = rows["fieldforms.season"], rows["fieldforms.user"]
        return f"Backed up to {file}. Seasons: {seasons:,}. People: {people:,}."
