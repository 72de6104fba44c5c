"""Who is sent a stock's publications."""

from datetime import timedelta

from django.db import transaction
from django.utils import timezone

from fisheries.models import Stock
from fisheries.people.links import absolute
from publishing.mail import outbox
from publishing.models import Publication, Subscription

CONFIRM_WITHIN = timedelta(days=7)


def write_to_subscribers(publication: Publication) -> None:
    stock = publication.stock
    context = {
        "publication": publication,
        "url": absolute("publication", stock.slug, publication.pk),
    }
    for subscription in stock.subscriptions.filter(confirmed=True).select_related("user"):
        if subscription.allowed and (email := subscription.address):
            outbox.write(
                stock,
                f"publication {publication.pk}",
                email,
                str(publication),
                "published",
                context,
                publication=publication,
                subscription=subscription,
            )
    outbox.hurry()


def unsubscribe(subscription: Subscription) -> None:
    """An address can be on the list both by itself and as an account's. It leaves as both."""
    stock = subscription.stock
    written_to = set(
        stock.letters.filter(subscription=subscription).values_list("email", flat=True)
    )
    for each in stock.subscriptions.select_related("user"):
        if each == subscription or each.address in written_to:
            each.delete()


def put_on_list(stock: Stock, email: str) -> None:
    listed = {"listed": True, "confirmed": True}
    stock.subscriptions.update_or_create(email=email.lower(), defaults=listed)


@transaction.atomic
def ask_to_confirm(stock: Stock, email: str) -> None:
    """For a stranger, who may have typed someone else's address. It is asked once."""
    waiting = {"confirmed": False}
    subscription, new = stock.subscriptions.get_or_create(email=email.lower(), defaults=waiting)
    if new:
        subject = "confirm that you want its bulletins"
        occasion = f"confirm {subscription.pk}"
        outbox.write(stock, occasion, email, subject, "confirm", {}, subscription=subscription)
        outbox.hurry()


def forget_unconfirmed() -> None:
    too_old = timezone.now() - CONFIRM_WITHIN
    Subscription.objects.filter(confirmed=False, created_at__lt=too_old).delete()
