"""Entries of several species, and those sent to a stock that has sisters."""

import json
from datetime import date

import pytest
from django.contrib.auth.models import User
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from fisheries import store
from fisheries.description import AreaDescription
from fisheries.kinds import AREA_KINDS, KINDS
from fisheries.kinds.catch_effort import FishingSet
from fisheries.models import Role
from fisheries.routes import url_of
from tests.fisheries.entry.phone import DAY, DRIFTS, FISH, WEIR, answering, drift, entry, revised
from tests.fixtures.stocks import AREA, USES

JUNE = date(2024, 6, 20)


class Camp:
    """The form of a stock or an area, used by a crew of that alone."""

    def __init__(self, scope, *also):
        self.scope, self.client = scope, Client()
        self.user = User.objects.create(username=f"{scope.slug}-crew")
        for each in (scope, *also):
            each.memberships.create(user=self.user, role=Role.CREW)
        self.client.force_login(self.user)

    def post(self, *entries, day=DAY):
        sent = {"user": self.user.username, "entries": json.dumps(entries), "day": day}
        return self.client.post(url_of(self.scope, "daily-form-entries"), sent).json()

    def refusal(self, sent):
        return self.post(sent)["refusals"][0]

    def lines(self, day=DAY):
        return self.post(day=day)["holdings"]["records"]

    def correction(self, values=(), **envelope):
        """Of the day's first line, as the phone now knows it."""
        held = self.post()["holdings"]
        line = held["records"][0]
        known = {name: line[name] for name in ("kind", "record", "records") if name in line}
        changed = {"seen": held["seen"], "values": line["values"] | dict(values)}
        return entry() | known | changed | envelope


def figures(column, **by_species):
    return {f"{column}:{species}": str(fish) for species, fish in by_species.items()}


def haul(number=1, minutes=20, **catches):
    return entry(set=number, minutes=minutes, **figures("catch", **catches))


@pytest.fixture
def camp(area):
    return Camp(area)


@pytest.fixture
def camp_of(area):
    return lambda *slugs: Camp(*(area.stocks.get(slug=slug) for slug in slugs))


@pytest.fixture
def held(area):
    def held(*columns, kind=DRIFTS):
        wanted = columns or ("set", "minutes", "catch")
        return sorted(KINDS[kind].records(area).values_list("species", *wanted))

    return held


def test_a_drift_of_three_species_is_one_upload_one_set_and_one_line(camp, area, held):
    sent = haul(chinook=3, chum=0, Pinks=7)
    assert camp.post(sent, sent)["refusals"] == [None, None]
    assert held() == [("chinook", "1", 20, 3), ("chum", "1", 20, 0), ("pink", "1", 20, 7)]
    assert (area.uploads.get().outcome, FishingSet.objects.count()) == ("3 new", 1)
    (line,) = camp.lines()
    assert line["values"] == haul(chinook=3, chum=0, pink=7)["values"]
    assert line["entry"] == sent["id"]


@pytest.mark.parametrize(
    ("sent", "reason"),
    [
        (haul(chinook=3, chum="many"), '"Catch (chum)": Enter a whole number.'),
        (haul(minutes=0, chinook=0, chum=2), "0 minutes fished, but 2 fish caught."),
        (haul(chinook=3, kings=1), '"chinook" and "kings" are the same species'),
        (haul(), "Enter each species' catch"),
        (drift(), "Every figure needs its species."),
        (entry(FISH, tag=101), '"Species": This field is required.'),
        (entry(site="nowhere"), '"nowhere" is not one of'),
        (haul(chinook=3) | {"records": ["one"]}, "damaged (records)"),
    ],
)
def test_one_wrong_species_stores_none(camp, held, sent, reason):
    assert reason in camp.refusal(sent)["reasons"][0]
    assert held() == []


def test_one_correction_renumbers_a_drift_and_adds_and_drops_species(camp, held):
    camp.post(haul(chinook=3, chum=0, pink=7))
    changes = {"set": "2", "minutes": "25", "catch:pink": "", "catch:coho": "7"}
    assert camp.refusal(camp.correction(changes)) is None
    assert held() == [("chinook", "2", 25, 3), ("chum", "2", 25, 0), ("coho", "2", 25, 7)]
    assert FishingSet.objects.count() == 1
    assert camp.refusal(camp.correction(remove=True)) is None
    assert (held(), FishingSet.objects.count()) == ([], 0)


def test_an_entry_whose_reply_was_lost_is_still_corrected_and_withdrawn_whole(camp, held):
    first = haul(chinook=3, chum=1)
    second = revised(first, minutes="30")
    assert camp.post(first, second, first)["refusals"] == [None] * 3
    assert held("minutes") == [("chinook", 30), ("chum", 30)]
    camp.post(revised(second, {"remove": True}))
    assert held() == []


def test_minutes_corrected_on_one_stocks_form_are_news_to_the_others(camp, camp_of, held):
    camp.post(haul(chinook=3, chum=1))
    chum, fall = camp_of("chum"), camp_of("fall")
    late = [(camp, camp.correction({"catch:chum": "2"})), (fall, fall.correction({"catch": "4"}))]
    assert chum.refusal(chum.correction({"minutes": "40"})) is None
    for sender, sent in late:
        assert "after this phone last saw it" in sender.refusal(sent)["reasons"][0]
    assert held() == [("chinook", "1", 40, 3), ("chum", "1", 40, 1)]


def test_a_species_removed_meanwhile_comes_back_only_when_asked(camp, camp_of, held):
    camp.post(haul(chinook=3, chum=1))
    sent, fall = camp.correction({"minutes": "25"}), camp_of("fall")
    fall.post(fall.correction(remove=True))
    refusal = camp.refusal(sent)
    assert held() == [("chum", "1", 20, 1)]
    assert camp.refusal(answering(sent, refusal, "replace")) is None
    assert held() == [("chinook", "1", 25, 3), ("chum", "1", 25, 1)]


def test_a_correction_that_another_species_cannot_follow_is_refused(camp, camp_of, held):
    camp.post(haul(1, chinook=3, chum=0), haul(2, chinook=5))
    chum = camp_of("chum")
    for changes, reason in [({"minutes": "0"}, "another species"), ({"set": "2"}, "moved onto")]:
        assert reason in chum.refusal(chum.correction(changes))["reasons"][0]
    assert held("set", "minutes") == [("chinook", "1", 20), ("chinook", "2", 20), ("chum", "1", 20)]


@pytest.mark.parametrize(
    ("choice", "stored"),
    [
        ("replace", [("chinook", "1", 30, 9), ("chum", "1", 30, 8)]),
        (
            "both",
            [
                ("chinook", "1", 20, 3),
                ("chinook", "2", 30, 9),
                ("chum", "1", 20, 1),
                ("chum", "2", 30, 8),
            ],
        ),
    ],
)
def test_two_phones_with_the_same_drift_are_asked_once(camp, held, choice, stored):
    camp.post(haul(chinook=3, chum=1))
    mine = haul(minutes=30, chinook=9, chum=8)
    refusal = camp.refusal(mine)
    assert refusal["held"] == [haul(chinook=3, chum=1)["values"]]
    assert camp.refusal(answering(mine, refusal, choice)) is None
    assert held() == stored


def test_a_stocks_drift_joins_the_same_drift_and_shows_nothing_of_it(camp, camp_of, held):
    camp.post(
        entry(set=1, minutes=20, water_temp=9, comments="Seal", **figures("catch", chinook=71))
    )
    chum, sent = camp_of("chum"), drift()
    assert chum.lines() == []
    answer = chum.post(sent, revised(sent, catch="4"))
    assert answer["refusals"] == [None, None]
    assert held("water_temp", "catch") == [("chinook", 9, 71), ("chum", 9, 4)]
    assert len(camp.lines()) == 1
    assert not any(word in json.dumps(answer["holdings"]) for word in ("chinook", "Seal", '"71"'))


@pytest.mark.parametrize(
    ("choice", "stored"),
    [
        ("join", [("chinook", "1", 25), ("chum", "1", 25)]),
        ("replace", [("chinook", "1", 20), ("chum", "1", 20)]),
        ("both", [("chinook", "1", 25), ("chum", "2", 20)]),
    ],
)
def test_a_stocks_drift_changes_no_other_species_times_unasked(camp, camp_of, held, choice, stored):
    camp.post(haul(minutes=25, chinook=3))
    chum, sent = camp_of("chum"), drift(start="09:00", stop="09:20")
    refusal = chum.refusal(sent)
    assert "another species, and differs (minutes)" in refusal["reasons"][0]
    assert (refusal["held"], refusal["may_join"]) == ([], True)
    assert held("minutes") == [("chinook", 25)]
    assert chum.refusal(answering(sent, refusal, choice)) is None
    assert held("set", "minutes") == stored


def test_a_day_not_observed_is_so_for_every_species_and_gives_way(camp, held):
    camp.post(entry(comments="High water"), entry(WEIR))
    assert held("catch") == held("count", kind=WEIR) == [("chinook", None), ("chum", None)]
    assert len(camp.lines()) == 2
    counts = figures("count", chinook=-2, chum=40) | figures("jacks", chinook=3)
    assert camp.post(haul(chinook=0, chum=1), entry(WEIR, **counts))["refusals"] == [None, None]
    assert held("catch") == [("chinook", 0), ("chum", 1)]
    assert held("count", "jacks", kind=WEIR) == [("chinook", -2, 3), ("chum", 40, None)]
    assert camp.refusal(entry(WEIR))["choices"] == ["replace"]


def test_a_weirs_day_moves_whole_and_keeps_each_species_comments(camp, area, send, held):
    rows = [{"species": "chinook", "count": 5, "comments": "Murky"}, {"species": "chum"}]
    send(area, WEIR, [row | {"date": DAY} for row in rows])
    assert camp.refusal(camp.correction({"date": "2024-07-02"})) is None
    moved = date(2024, 7, 2)
    assert held("date", "comments", kind=WEIR) == [("chinook", moved, "Murky"), ("chum", moved, "")]


def test_a_tag_is_on_one_fish_of_whatever_species(camp, held):
    camp.post(entry(FISH, species="King", tag=101))
    assert camp.refusal(entry(FISH, species="chum", tag=101))["held"][0]["species"] == "chinook"
    assert camp.refusal(camp.correction({"species": "chum"})) is None
    assert held("tag", kind=FISH) == [("chum", "101")]


def test_season_totals_follow_each_stocks_own_window(camp, area, send):
    described = AreaDescription.parse(AREA)
    winter = {"slug": "winter", "name": "W", "species": "steelhead", "season": ["11-01", "07-31"]}
    described.parse_stock(winter | {"sites": USES}).save(area)
    days = [date(2023, 7, 10), date(2023, 12, 1), JUNE, date(2024, 7, 1)]
    rows = [
        {"date": day, "species": species, "count": 10**n}
        for species in ("chinook", "steelhead", "shad")
        for n, day in enumerate(days)
    ]
    send(area, WEIR, rows)
    totals = camp.post()["holdings"]["otherDays"]
    assert {(t["species"], t["stock"], t["year"]): t["fish"] for t in totals} == {
        ("chinook", "spring", 2024): 100,
        ("chinook", "fall", 2024): 1000,
        ("steelhead", "winter", 2024): 1110,
        ("shad", "", 2024): 1100,
    }


def test_an_entry_outside_the_window_is_stored_once_and_can_be_put_right(camp_of, held):
    spring, sent = camp_of("spring", "fall"), drift()
    answer = spring.post(sent, sent)
    assert all("It counts for Fall Chinook." in notice for notice in answer["notices"])
    assert spring.refusal(drift(catch=9))["held"][0]["catch"] == "3"
    assert spring.refusal(spring.correction({"date": str(JUNE)})) is None
    assert held("date", "catch") == [("chinook", JUNE, 3)]


def test_another_runs_records_are_neither_shown_nor_changed(camp_of, held):
    spring, fall = camp_of("spring"), camp_of("fall")
    fall.post(drift())
    assert spring.lines() == []
    theirs = fall.correction({"date": str(JUNE)})
    for sent in (drift(2), theirs, theirs | {"remove": True}):
        refusal = spring.refusal(sent)
        assert "do not work on" in refusal["reasons"][0]
        assert refusal["held"] == []
    assert held("date") == [("chinook", DAY)]


def test_an_entry_of_no_stocks_season_is_kept_and_its_crew_told(area, camp_of, held):
    area.stocks.get(slug="fall").delete()
    answer = camp_of("spring").post(drift())
    assert answer["notices"][0].endswith("It is kept, but counts for no stock.")
    assert held("date") == [("chinook", DAY)]


def test_entries_of_the_first_release_arrive_after_the_area_has_grown(stock, send):
    """Word for word as its page sends them, with receipts as it stored them."""
    place = {"site": "drift", "date": "2024-07-03"}
    common = {"kind": DRIFTS, "revision": 1720000000000, "author": "crew", "sender": "crew"}
    first = [{"date": DAY, "set": "1", "minutes": 20, "catch": 3}]
    seen = send(stock, DRIFTS, first, receipt=f"form:{'a' * 32}:1720000000000").pk
    record = KINDS[DRIFTS].records(stock).get().pk
    chum = {"slug": "chum", "name": "Chum", "species": "chum", "sites": USES}
    AreaDescription.parse(AREA).parse_stock(chum).save(stock.area)
    row = store.Row(0, first[0] | {"species": "chum", "catch": 8})
    store.commit(stock.area, [store.Batch(AREA_KINDS[DRIFTS], [row])], user=None, source="")
    waiting = [
        {"id": "a" * 32, "seen": 0, "values": place | {"set": "1", "minutes": "20", "catch": "3"}},
        {"id": "b" * 32, "seen": 0, "values": place | {"set": "2", "minutes": "15", "catch": "1"}},
        {
            "id": "c" * 32,
            "seen": seen,
            "record": record,
            "values": place | {"set": "1", "minutes": "22", "catch": "4"},
        },
    ]
    answer = Camp(stock).post(*(common | each for each in waiting))
    assert answer["refusals"] == [None] * 3
    stored = KINDS[DRIFTS].records(stock.area).values_list("species", "set", "minutes", "catch")
    assert sorted(stored) == [
        ("chinook", "1", 22, 4),
        ("chinook", "2", 15, 1),
        ("chum", "1", 22, 8),
    ]


def test_only_those_who_may_use_the_areas_form_are_led_to_it(camp, camp_of, area):
    url = url_of(area.stocks.get(slug="chum"), "daily-form")
    assert camp.client.get(url).context["camp"]["areaForm"] == "/areas/delta/daily/"
    page = camp_of("chum").client.get(url)
    assert page.context["camp"]["areaForm"] == ""
    assert "Chinook" not in page.text


def test_queries_do_not_grow_with_the_stocks(camp, area):
    def queries():
        camp.post()  # brings the flags up to date
        with CaptureQueriesContext(connection) as made:
            camp.client.get(url_of(area, "daily-form"))
            camp.post()
        return len(made)

    camp.post(haul(chinook=3, chum=1))
    before = queries()
    coho = {"slug": "coho", "name": "Coho", "species": "coho", "sites": USES}
    AreaDescription.parse(AREA).parse_stock(coho).save(area)
    assert queries() == before
