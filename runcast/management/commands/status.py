from typing import Any, get_args

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import connection

from runcast.presence import Part, hosts_of, this_host


class Command(BaseCommand):
    help = "Show what is running, and the newest automatic backup."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--require", choices=get_args(Part), help="fail unless this part runs on this machine"
        )

    def handle(self, *args: Any, require: Part | None, **options: Any) -> None:
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_size_pretty(pg_database_size(current_database()))")
            size = cursor.fetchone()[0]
        backups = settings.RUNCAST_BACKUPS.glob("*.zip")
        lines = {
            "Folder": settings.RUNCAST_HOME,
            "Address": settings.RUNCAST_URL,
            "Database": f"PostgreSQL {connection.get_database_version()[0]}, {size}",
            "Workers": ", ".join(hosts_of("worker")) or "none running",
            "Beat": ", ".join(hosts_of("beat")) or "not running",
            "Backup": max(backups, key=lambda path: path.stat().st_mtime, default="none yet"),
        }
        for label, text in lines.items():
            self.stdout.write(f"{label:<10}{text}")
        if require and this_host() not in hosts_of(require):
            raise CommandError(f"No {require} is running on this machine.")
