import os
import sys
from typing import Any

from django.core.management import BaseCommand, CommandParser

from runcast import schema
from runcast.services import wiring
from runcast.worker import run_worker


class Command(BaseCommand):
    help = "Run one worker alone. It computes estimates, sends e-mail and makes backups."
    starts_services = True

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument(
            "--concurrency",
            type=int,
            default=min(max(os.cpu_count() or 2, 2), 4),
            help="jobs at a time (default: one for each core, from 2 to 4)",
        )
        parser.add_argument("--beat", action="store_true", help="also send the periodic jobs")

    def handle(self, *args: Any, concurrency: int, beat: bool, **options: Any) -> None:
        with wiring.database(), wiring.broker():
            schema.migrate()
            sys.exit(run_worker(concurrency=concurrency, beat=beat))
