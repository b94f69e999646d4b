"""Base classes and argument helpers for Escapement's commands."""

import datetime as dt
from argparse import ArgumentParser, ArgumentTypeError
from collections.abc import Iterable
from contextlib import nullcontext
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.db import OperationalError

from escapement.management.database import (
    explain_damage,
    migrate,
    require_installation,
    require_undamaged,
)
from fieldforms.errors import InputError
from fieldforms.models import Season


def parse_date(text: str) -> dt.date:
    """Parse an ISO date given as a command-line argument."""
    try:
        return dt.date.fromisoformat(text)
    except ValueError:
        raise ArgumentTypeError(f'"{text}" is not a date. Write it as 2005-08-20.') from None


def add_details_flag(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--details",
        action="store_true",
        help="say how every column was read, and each row left out",
    )


class Command(BaseCommand):
    """A command that reports a user's mistake as a message, never as a traceback."""

    uses_database = False
    requires_system_checks = ()
    suppressed_base_arguments = {
        "--force-color",
        "--no-color",
        "--pythonpath",
        "--settings",
        "--verbosity",
        "--version",
    }

    def prepare(self) -> None:
        """Do any set-up that `handle` needs."""

    def report(self, lines: Iterable[str]) -> None:
        """Write notes to standard error, after whatever has been written to standard output."""
        self.stdout.flush()
        for line in lines:
            self.stderr.write(line, style_func=str)

    def execute(self, *args: Any, **options: Any) -> Any:
        try:
            with explain_damage() if self.uses_database else nullcontext():
                self.prepare()
                return super().execute(*args, **options)
        except InputError as error:
            raise CommandError(error) from error
        except OperationalError as error:
            raise CommandError(f"The database cannot be used: {error}") from error
        except BrokenPipeError:  # piped into `head`
            return None
        except OSError as error:
            raise CommandError(
                f"{error.filename or 'A file'}: {error.strerror or error}."
            ) from error


class DatabaseCommand(Command):
    """A command that checks, and creates or migrates, the database first, and takes --demo."""

    uses_database = True

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> CommandParser:
        parser = super().create_parser(prog_name, subcommand, **kwargs)
        # cli.main acts on this flag too, before the settings are read.
        parser.add_argument("--demo", action="store_true", help="use the demo and its data folder")
        return parser

    def prepare(self) -> None:
        require_undamaged()
        migrate()


class InstalledCommand(DatabaseCommand):
    """A database command that needs an existing installation, and never creates one.

    It stops only at damage that it meets, so that what is still readable can be rescued.
    """

    def prepare(self) -> None:
        require_installation()
        migrate()


def get_season(slug: str) -> Season:
    """Return the season with this slug, or raise InputError with the slugs that exist."""
    if season := Season.objects.filter(slug=slug).first():
        return season
    slugs = ", ".join(Season.objects.values_list("slug", flat=True))
    raise InputError(
        f'There is no season "{slug}". '
        + (f"There are: {slugs}." if slugs else "None is stored yet.")
    )
