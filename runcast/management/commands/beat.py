from typing import Any

from django.core.management import BaseCommand

from runcast.processes import follow_supervisor
from runcast.services import wiring
from runcast.worker import keep_time


class Command(BaseCommand):
    help = "Run the schedule of periodic jobs alone. An installation needs exactly one."
    starts_services = True

    def handle(self, *args: Any, **options: Any) -> None:
        follow_supervisor()
        with wiring.database(), wiring.broker():
            keep_time()
