"""What an area's manager might do next."""

from urllib.parse import urlencode

from django.utils.text import capfirst

from fisheries.models import Area, Role
from fisheries.people.members import holders
from fisheries.routes import url_of
from fisheries.setup.checklist import Step
from fisheries.unseen import Unseen


def unseen_steps(area: Area, unseen: Unseen) -> list[Step]:
    steps = []
    for species, count in unseen.by_species.most_common():
        url = f"{url_of(area, 'new-stock')}?{urlencode({'species': species})}"
        text = f"{_records(count)} kept for it. A new stock would see them at once."
        steps.append(Step(f"{capfirst(species)} has no stock", False, text, "Add the stock", url))
    if unseen.by_site:
        sites = ", ".join(site.name for site in area.sites.filter(pk__in=unseen.by_site))
        title = f"{_records(unseen.by_site.total())} in no stock"
        text = f"From {sites}. They are outside every season, or their stock does not use the site."
        steps.append(Step(title, False, text, "See sites and seasons", url_of(area, "setup")))
    return steps


def crew_step(area: Area) -> Step | None:
    """None once it has one."""
    if holders(area, Role.CREW).exclude(pk__in=holders(area, Role.MANAGER)).exists():
        return None
    text = "With the whole area, a crew enters each drift or count once, for every species."
    return Step("No crew has the area", False, text, "Invite the crew", url_of(area, "people"))


def _records(count: int) -> str:
    return "1 record is" if count == 1 else f"{count:,} records are"
