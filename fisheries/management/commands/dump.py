from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from fisheries import folders
from fisheries.management.arguments import add_scope, scope_named


class Command(BaseCommand):
    help = "Write a stock or an area, with all its records, to a folder."

    def add_arguments(self, parser: CommandParser) -> None:
        add_scope(parser)
        parser.add_argument("folder", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            notes = folders.dump(scope_named(options["stock"], options["area"]), options["folder"])
        except folders.FolderError as error:
            raise CommandError(str(error)) from None
        except OSError as error:
            raise CommandError(f"Cannot write {error.filename}: {error.strerror}.") from None
        self.stdout.write(f"Wrote {options['folder']}.")
        for note in notes:
            self.stdout.write(note)
