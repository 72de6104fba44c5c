from typing import Any

from django.core.management import BaseCommand, CommandParser

from fisheries.canonical_csv import write_records
from fisheries.management.arguments import kind_named, stock_named


class Command(BaseCommand):
    help = "Write a stock's records of one kind to standard output, as canonical CSV."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("stock")
        parser.add_argument("kind")

    def handle(self, *args: Any, **options: Any) -> None:
        write_records(self.stdout, stock_named(options["stock"]), kind_named(options["kind"]))
