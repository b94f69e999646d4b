"""The `escapement` command, which is also manage.py."""

import io
import os
import sys

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import (
    CommandError,
    ManagementUtility,
    find_commands,
    load_command_class,
)

from escapement import management
from escapement.config import home
from fieldforms.errors import InputError

# No other command makes a data folder or a secret key.
MAY_INSTALL = {
    *("load", "restore", "serve"),
    *("createsuperuser", "loaddata", "makemigrations", "migrate", "runserver", "shell"),
}
# Prefixes of Django's own commands that would create an empty database if they found none.
NEED_AN_INSTALLATION = (
    *("axes_", "changepassword", "clearsessions", "dbshell", "dumpdata", "flush", "inspectdb"),
    *("showmigrations", "sql"),
)


def main() -> None:
    """Set up Django, and run the command named on the command line."""
    use_utf8_output()
    arguments = sys.argv[1:]
    command = arguments[0] if arguments and not {"-h", "--help"} & set(arguments) else ""
    home.may_create = command in MAY_INSTALL
    os.environ["DJANGO_SETTINGS_MODULE"] = "escapement.settings"
    if "--demo" in arguments and not os.environ.get("ESCAPEMENT_HOME"):
        os.environ["ESCAPEMENT_HOME"] = str(home.default_home() / "demo")
    try:
        django.setup()
        if command.startswith(NEED_AN_INSTALLATION):
            from escapement.management.database import (
                require_database_file,  # which needs Django set up
            )

            require_database_file()
    except (ImproperlyConfigured, InputError) as error:
        sys.exit(f"Error: {error}")
    if arguments in ([], ["-h"], ["--help"]):
        print(usage())
    elif arguments == ["--version"]:
        print(settings.VERSION)
    else:
        from escapement.management.database import explain_damage  # which needs Django set up

        try:
            with explain_damage():  # for Django's own commands
                ManagementUtility(["escapement", *arguments]).execute()
        except CommandError as error:
            sys.exit(f"Error: {error}")


def use_utf8_output() -> None:
    """Make standard output and error use UTF-8 when they are redirected.

    Windows gives a pipe or a file its ANSI code page, which lacks "≥" and many place names.
    """
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def usage() -> str:
    """Return the help text that lists Escapement's own commands."""
    names = sorted(find_commands(management.__path__[0]))
    lines = [f"  {name:<10}{load_command_class('escapement', name).help}" for name in names]
    more = "`escapement COMMAND --help` says more. `escapement help` lists Django's commands too."
    return "\n".join(["usage: escapement COMMAND", "", *lines, "", more])
