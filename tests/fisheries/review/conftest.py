import pytest

from fisheries.review.flags import open_flags


@pytest.fixture
def flagged(stock):
    """The open flags, each as its rule and message."""
    return lambda: [f"{flag.rule}: {flag.message}" for flag in open_flags(stock)]
