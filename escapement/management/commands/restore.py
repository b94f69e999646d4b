from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import CommandError

from escapement.backup.damage import is_damaged
from escapement.backup.restoring import replace_damaged_database, restore_backup
from escapement.management.base import DatabaseCommand
from escapement.management.database import migrate
from fieldforms.models import Season, User


class Command(DatabaseCommand):
    help = "Make this installation what a backup holds, on either database."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        parser.add_argument(
            "--replace", action="store_true", help="replace what is here, after backing it up"
        )

    def execute(self, *args: Any, **options: Any) -> Any:
        # Before the database is prepared, so that a typo leaves no empty installation behind.
        if not Path(options["file"]).is_file():
            raise CommandError(f"{options['file']}: there is no such file.")
        return super().execute(*args, **options)

    def prepare(self) -> None:
        """Leave the database to `handle`, since a damaged one cannot be migrated."""

    def handle(self, *, file: Path, replace: bool, **options: Any) -> str:
        if not is_damaged(thorough=True):
            migrate()
            previous = restore_backup(file, replace=replace)
            note = f"\nWhat it replaced is in {previous}." if previous else ""
        elif replace:
            note = f"\nThe damaged database was moved to {replace_damaged_database(file)}."
        else:
            raise CommandError(
                "The database is damaged. Add --replace to move it aside and restore this backup."
            )
        counts = f"Seasons: {Season.objects.count():,}. People: {User.objects.count():,}."
        return f"Restored from {file}. {counts}{note}"
