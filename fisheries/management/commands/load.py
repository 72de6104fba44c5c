from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from fisheries import folders


class Command(BaseCommand):
    help = "Create or update a stock or an area from its folder."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("folder", type=Path)

    def handle(self, *args: Any, **options: Any) -> None:
        try:
            loaded = folders.load(options["folder"])
        except folders.FolderError as error:
            raise CommandError(str(error)) from None
        self.stdout.write(f"Loaded {loaded.summary}.")
        for upload in loaded.uploads:
            self.stdout.write(f"  {upload.source}: {upload.outcome}")
        for note in loaded.notes:
            self.stdout.write(note)
