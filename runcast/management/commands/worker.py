import sys
from typing import Any

from django.core.management import BaseCommand, CommandParser

from runcast import schema
from runcast.processes import add_count_option, follow_supervisor
from runcast.services import wiring
from runcast.worker import run_worker


class Command(BaseCommand):
    help = "Run one worker alone. It computes estimates, sends e-mail and makes backups."
    starts_services = True

    def add_arguments(self, parser: CommandParser) -> None:
        add_count_option(parser, "--concurrency", "jobs at a time")
        parser.add_argument("--beat", action="store_true", help="also send the periodic jobs")

    def handle(self, *args: Any, concurrency: int, beat: bool, **options: Any) -> None:
        follow_supervisor()
        with wiring.database(), wiring.broker():
            schema.migrate()
            sys.exit(run_worker(concurrency=concurrency, beat=beat))
