from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection

from fisheries.people.models import Tally
from fisheries.people.throttling import Limit, address_of, forget_expired


def test_tries_that_arrive_together_are_each_counted(transactional_db):
    limit = Limit("tries", 10, timedelta(hours=1))

    def five_tries(_):
        try:
            return [limit.count("someone") for _ in range(5)].count(0)
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(five_tries, range(4))) == 10


def test_only_counts_that_have_run_out_are_forgotten(db):
    Limit("over", 1, timedelta(0)).count("someone")
    running = Limit("running", 1, timedelta(hours=1))
    running.count("someone")
    forget_expired()
    assert Tally.objects.count() == 1
    assert running.count("someone") > 0


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("192.0.2.1", "192.0.2.2", False),
        ("192.0.2.1", "::ffff:192.0.2.1", True),
        ("2001:db8::1", "2001:db8::ffff:2", True),
        ("2001:db8::1", "2001:db8:0:1::1", False),
    ],
)
def test_what_counts_as_one_address(rf, one, other, same):
    first, second = (address_of(rf.get("/", REMOTE_ADDR=each)) for each in (one, other))
    assert (first == second) == same
