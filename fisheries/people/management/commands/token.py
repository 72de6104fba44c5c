from typing import Any

from django.core.management import BaseCommand, CommandParser

from fisheries.people.management.arguments import user_named
from fisheries.people.models import Token


class Command(BaseCommand):
    help = "Print a new API token for a user. It cannot be shown again."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--read-only", action="store_true", help="it cannot send records")

    def handle(self, *args: Any, **options: Any) -> None:
        user = user_named(options["name"])
        self.stdout.write(Token.issue(user, "Made on the command line", options["read_only"]))
