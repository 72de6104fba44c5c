from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from fisheries import folders
from fisheries.management.arguments import stock_named


class Command(BaseCommand):
    help = "Write a stock and all its records to a stock folder."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("stock")
        parser.add_argument("folder", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            folders.dump(stock_named(options["stock"]), options["folder"])
        except folders.FolderError as error:
            raise CommandError(str(error)) from None
        except OSError as error:
            raise CommandError(f"Cannot write {error.filename}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {options['folder']}.")
