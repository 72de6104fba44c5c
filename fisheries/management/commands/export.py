from typing import Any

from django.core.management import BaseCommand, CommandParser

from fisheries.canonical_csv import write_records
from fisheries.management.arguments import add_scope, kind_named, scope_named


class Command(BaseCommand):
    help = "Write a stock's or an area's records of one kind to standard output, as canonical CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        add_scope(parser)
        parser.add_argument("kind")

    def handle(self, *args: Any, **options: Any) -> None:
        scope = scope_named(options["stock"], options["area"])
        write_records(self.stdout, scope, kind_named(options["kind"], scope))
