from typing import Any

from django.core.management import BaseCommand, CommandParser

from runcast import schema
from runcast.processes import add_count_option, follow_supervisor
from runcast.services import wiring
from runcast.web import add_address_options, listen, run_web


class Command(BaseCommand):
    help = "Run the web server alone."
    starts_services = True

    def add_arguments(self, parser: CommandParser) -> None:
        add_address_options(parser)
        add_count_option(parser, "--processes", "server processes")

    def handle(self, *args: Any, host: str, port: int, processes: int, **options: Any) -> None:
        follow_supervisor()
        with listen(host, port) as listener, wiring.database(), wiring.broker():
            schema.migrate()
            run_web(listener, host, processes=processes)
