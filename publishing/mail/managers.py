"""What a stock's managers are told."""

from collections.abc import Sequence
from datetime import date

from django.contrib.auth.models import User

from estimates import wording
from estimates.data.reporting import SiteSeason
from fisheries.models import Role, Stock
from fisheries.people.links import absolute
from fisheries.people.members import holders
from publishing.mail import outbox
from publishing.models import Draft

SILENT_DAYS = 2
# With no past season to say when a site ends, a silence this long is taken for its end.
ENDED_AFTER_DAYS = 14


def tell_of_draft(draft: Draft) -> None:
    subject = f"the week {draft.week.label} bulletin is ready to review"
    context = {"draft": draft, "url": absolute("publish", draft.stock.slug) + draft.query}
    for email in _addresses(draft.stock):
        outbox.write(draft.stock, f"draft {draft.as_of}", email, subject, "drafted", context)


def tell_of_silences(stock: Stock, seasons: Sequence[SiteSeason], today: date) -> None:
    """Once for each silence: it is named by the last day that was heard of."""
    calendar = stock.calendar
    open_season = calendar.season_of(today) if calendar.holds(today) else None
    for season in (each for each in seasons if each.year == open_season):
        if (days := silent_days(season, today)) < SILENT_DAYS:
            continue
        site, last = season.site, season.last
        since = f"for {wording.plural(days, 'day')}" if last else "this season"
        context = {"season": season, "url": absolute("records", stock.slug)}
        occasion = f"silent {stock.sites.get(slug=site.slug).pk} {last or season.year}"
        for email in _addresses(stock):
            subject = f"nothing from {site.name} {since}"
            outbox.write(stock, occasion, email, subject, "silent", context)


def silent_days(season: SiteSeason, today: date) -> int:
    """Whole days, ended by now, that were due and are not on record. 0 out of season."""
    if season.last is None:
        if season.due and season.usual_end and today <= season.usual_end:
            return max((today - season.due).days, 0)
        return 0
    days = max((today - season.last).days - 1, 0)
    if season.usual_end is None:
        return days if days <= ENDED_AFTER_DAYS else 0
    due = min(days, (season.usual_end - season.last).days)
    return days if due >= SILENT_DAYS and (today - season.usual_end).days <= ENDED_AFTER_DAYS else 0


def _addresses(stock: Stock) -> list[str]:
    """The administrators stand in for a stock with no manager to write to."""
    reachable = User.objects.filter(is_active=True).exclude(email="")
    managers = reachable.filter(pk__in=holders(stock, Role.MANAGER))
    return [user.email.lower() for user in managers or reachable.filter(is_superuser=True)]
