"""The `escapement` command, which is also manage.py."""

import os
import sys

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.management import ManagementUtility, find_commands, load_command_class

from escapement import management
from escapement.home import default_home


def main() -> None:
    arguments = sys.argv[1:]
    os.environ["DJANGO_SETTINGS_MODULE"] = "escapement.settings"
    if "--demo" in arguments and not os.environ.get("ESCAPEMENT_HOME"):
        os.environ["ESCAPEMENT_HOME"] = str(default_home() / "demo")
    try:
        django.setup()
    except ImproperlyConfigured as error:
        sys.exit(f"Error: {error}")
    if arguments in ([], ["-h"], ["--help"]):
        print(usage())
    elif arguments == ["--version"]:
        print(settings.VERSION)
    else:
        ManagementUtility(["escapement", *arguments]).execute()


def usage() -> str:
    names = sorted(find_commands(management.__path__[0]))
    lines = [f"  {name:<10}{load_command_class('escapement', name).help}" for name in names]
    more = "`escapement COMMAND --help` says more. `escapement help` lists Django's commands too."
    return "\n".join(["usage: escapement COMMAND", "", *lines, "", more])
