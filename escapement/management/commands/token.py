from argparse import ArgumentParser
from typing import Any

from escapement.management.base import InstalledCommand
from fieldforms.errors import InputError
from fieldforms.models import Token, User


class Command(InstalledCommand):
    help = "Print a new API token for a user."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("user", metavar="USER")

    def handle(self, *, user: str, **options: Any) -> str:
        owner = User.objects.filter(username=user, is_active=True).first()
        if owner is None:
            raise InputError(f'There is no user "{user}". For a user of the demo, add --demo.')
        return Token.issue(owner, "command line")
