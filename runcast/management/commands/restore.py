from datetime import datetime
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandParser

from runcast.backups.restoring import restore


class Command(BaseCommand):
    help = "Fill the database from a backup. A damaged one is refused and changes nothing."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a file made by runcast backup")
        parser.add_argument(
            "--replace",
            action="store_true",
            help="overwrite the data already there, after backing them up",
        )

    def handle(self, *args: Any, file: Path, replace: bool, **options: Any) -> None:
        manifest, saved = restore(file, replace=replace)
        made = datetime.fromisoformat(manifest.made_at)
        self.stdout.write(f"Restored {manifest.rows:,} rows as of {made:%Y-%m-%d %H:%M} UTC.")
        if saved:
            self.stdout.write(f"The data they replaced are saved in {saved}.")
