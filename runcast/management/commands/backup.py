from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from runcast.backups.archive import BackupError, check_backup, write_backup


class Command(BaseCommand):
    help = "Save the whole database to one file. It is safe to do while Runcast is running."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="the zip file to write")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        if not file.parent.is_dir():
            raise CommandError(f"There is no folder {file.parent}.")
        if file.exists() and not _may_overwrite(file):
            raise CommandError(f"{file} exists and is not a backup; choose another name.")
        manifest = write_backup(file)
        self.stdout.write(f"Saved {manifest.rows:,} rows to {file}.")


def _may_overwrite(file: Path) -> bool:
    """An earlier backup, or the empty file that mktemp leaves."""
    try:
        return file.is_file() and (file.stat().st_size == 0 or bool(check_backup(file)))
    except BackupError:
        return False
