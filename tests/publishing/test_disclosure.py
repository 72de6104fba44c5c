import datetime as dt
import re
from dataclasses import replace

import pytest

from estimates.analysis import Analysis, all_analyses
from estimates.notes import TEXT, Discloses, NoteType
from estimates.options import Settings
from estimates.report import Report
from estimates.results import Findings, Result, Row
from fisheries.kinds import KINDS
from fisheries.models import Role, Site
from publishing import quantities
from publishing.disclosure import Disclosure
from publishing.issuing import publish
from publishing.models import Catches
from publishing.proposal import Choices
from publishing.unreviewed import propose
from tests.pinned.cases import HERE, read, result_path

WEEK_25 = dt.date(2024, 6, 22)
SITES = [
    Site(slug="gillnet", name="Lower gillnet", party="Canada").used_as(roles=["fishery"]),
    Site(slug="weir", name="Main weir").used_as(roles=["weir"]),
]


def least(allows):
    return next((level for level in Catches if allows(Disclosure(SITES, level))), None)


def pinned_results():
    return [Result.from_dict(read(path)) for path in sorted((HERE / "results").iterdir())]


def result_of(analysis, rows=(), **more):
    return replace(
        Result.from_dict(read(result_path("weir", 1))), analysis=analysis, rows=rows, **more
    )


@pytest.fixture
def added(monkeypatch):
    """Two analyses that declare nothing: one reads harvests, and one only counts."""
    for name, kind in [("landings", "harvests"), ("peak", "weir_counts")]:
        analysis = Analysis(
            name=name,
            label=name,
            description="",
            kinds=(kind,),
            needs=(kind,),
            settings=Settings,
            compute=lambda *_: Findings([Row("landed", 4321)]),
        )
        monkeypatch.setitem(all_analyses(), name, analysis)


@pytest.mark.parametrize(
    ("analysis", "quantity", "by", "needs"),
    [
        ("projection", "run", {"method": "best", "week": 25}, Catches.NOTHING),
        ("weir", "escapement", {"site": "weir"}, Catches.NOTHING),
        ("hindcast", "mape", {"date": "06-22", "method": "best"}, Catches.NOTHING),
        ("advice", "reported_catch", {}, Catches.TOTAL),
        ("projection", "counted_and_caught", {}, Catches.TOTAL),
        ("cwt", "exploitation_rate", {"age": "1.3"}, Catches.TOTAL),
        ("advice", "reported_catch", {"party": "Canada"}, Catches.BY_PARTY),
        ("advice", "guideline", {"party": "Canada", "week": 26}, Catches.BY_PARTY),
        ("cwt", "harvest", {"gear": "troll"}, Catches.BY_PARTY),
        ("mark-recapture", "inspected", {"site": "gillnet"}, Catches.BY_PARTY),
        ("advice", "reported_catch", {"party": "Canada", "week": 25}, None),
        ("cwt", "harvest", {"site": "gillnet", "period": "28"}, None),
        ("cwt", "harvest", {"period": "28"}, None),
        ("weir", "passage", {"date": "2024-06-22"}, None),
        ("peak", "peak", {}, Catches.NOTHING),
        ("peak", "harvest", {}, Catches.TOTAL),
        ("landings", "run", {}, Catches.BY_PARTY),
        ("landings", "landed", {"week": 25}, None),
    ],
)
def test_each_row_needs_its_level(added, analysis, quantity, by, needs):
    result = result_of(analysis, [Row(quantity, 1, by)])
    assert least(lambda disclosure: disclosure.rows(result)) == needs


@pytest.mark.parametrize(
    ("of", "needs"), [("weir", Catches.NOTHING), ("gillnet", Catches.BY_PARTY)]
)
def test_the_composition_of_one_fishery_does_not_give_its_catch(of, needs):
    result = result_of("composition", [Row("abundance", 1)], settings={"of": of})
    assert least(lambda disclosure: disclosure.rows(result)) == needs


def test_every_pinned_quantity_is_declared():
    found = {(result.analysis, row.quantity) for result in pinned_results() for row in result.rows}
    assert [each for each in found if not quantities.is_declared(*each)] == []


def test_no_quantity_that_the_first_release_withheld_by_its_name_is_released():
    withheld = re.compile("catch|caught|harvest|exploitation|guideline|cumulative")
    assert not list(filter(withheld.search, set().union(*quantities.NO_CATCH.values())))


def test_an_undeclared_figure_is_published_only_as_a_fisherys_catch(added, river, desk):
    draft = desk("?analysis=landings")
    assert not draft.press("publish", catches=str(Catches.TOTAL.value))
    assert draft.press("publish", catches=str(Catches.BY_PARTY.value))
    assert river.publications.get().estimate == 4321


@pytest.mark.parametrize(
    ("discloses", "needs"),
    [
        (Discloses.NOTHING, Catches.NOTHING),
        (Discloses.TOTAL_CATCH, Catches.TOTAL),
        (Discloses.FISHERY_CATCH, Catches.BY_PARTY),
        (Discloses.DAILY_CATCH, None),
    ],
)
def test_each_note_needs_its_level_and_a_warning_outlives_its_figures(discloses, needs):
    text, redacted = "Lower gillnet caught 120.", "Some were caught."
    note = NoteType("x", text, discloses=discloses, redacted=redacted, hint="Set a=1.")()
    result = result_of("weir", typed_notes=[note])
    assert least(lambda disclosure: disclosure.sentence(result, note) == text) == needs
    assert least(lambda disclosure: not disclosure.withheld_notes(result)) == needs
    assert Disclosure(SITES, Catches.NOTHING).sentence(result, note) in (text, redacted)


@pytest.mark.parametrize(
    ("analysis", "needs"), [("peak", Catches.NOTHING), ("landings", Catches.BY_PARTY)]
)
def test_a_plain_sentence_is_confidential_where_catches_are_read(added, analysis, needs):
    result, note = result_of(analysis), TEXT(text="All is well.")
    assert least(lambda disclosure: disclosure.sentence(result, note)) == needs


def test_a_headline_is_borrowed_only_if_all_that_it_tells_is_released(
    added, river, manager, issue, monkeypatch
):
    rows = [Row("harvest", 90), Row("harvest", 70, {"party": "Canada"})]
    headline = "Canada took seventy of the 90"
    landings = replace(
        all_analyses()["landings"],
        compute=lambda *_: Findings(rows),
        page=lambda shown: Report(headline, headline_rows=shown.result.rows),
    )
    monkeypatch.setitem(all_analyses(), "landings", landings)
    assert issue(river, manager, "landings").headline == "Harvest: 90"
    more = {"catches": Catches.BY_PARTY, "correction": "More is told."}
    assert issue(river, manager, "landings", **more).headline == headline


def test_a_wire_tag_result_keeps_its_warning_of_missing_fisheries(
    load_report, issue, admin_user, words
):
    stock = load_report("fish-creek-chum")
    stock.refresh_from_db()
    proposal = propose(stock, "cwt", 1991, None, Choices())
    [warning] = [n for n in proposal.result.typed_notes if n.code == "fisheries-unrecorded"]
    assert "BC Area 3 gillnet" in str(warning)
    issued = publish(proposal, admin_user)
    assert str(warning) in issued.results.get().result.notes
    assert str(warning) in words(issued.bulletin.html)


def test_digits_in_a_sites_name_do_not_cut_a_caveat_short(river, manager, issue, send, words):
    river.sites.filter(slug="commercial").update(name="District 1 commercial")
    send(river, "harvests", [{"site": "commercial", "date": WEEK_25, "count": None}])
    proposal = propose(river, "projection", 2024, WEEK_25, Choices())
    [caveat] = [n for n in proposal.advice.typed_notes if "District 1 commercial" in str(n)]
    assert str(caveat) in words(publish(proposal, manager).bulletin.html)


@pytest.mark.parametrize("level", Catches)
def test_a_viewer_finds_no_more_of_the_catch_than_was_allowed(
    river, manager, member, issue, send, client, words, level
):
    day = {"site": "commercial", "date": dt.date(2024, 6, 19)}
    send(river, "harvests", [day | {"count": 1873}])
    harvests = KINDS["harvests"].records(river).filter(year=2024)
    commercial = harvests.filter(site__slug="commercial")
    this_week = commercial.filter(date__gte="2024-06-16")
    total, party, week = (sum(r.count for r in rows) for rows in (harvests, commercial, this_week))
    issued = issue(river, manager, as_of=WEEK_25, catches=level)

    client.force_login(member(river, Role.VIEWER))
    page, api = issued.get_absolute_url(), "/api/v1/stocks/river/"
    urls = ["/", page, f"{page}?format=json", f"{page}?format=csv", f"{api}publications/"]
    urls += [f"{api}estimates/projection/"] + ([f"{api}estimates/advice/"] if level else [])
    responses = [client.get(url) for url in urls]
    assert {response.status_code for response in responses} == {200}
    seen = " ".join([*(r.text for r in responses), words(bytes(issued.bulletin.pdf))])

    def told(number):
        return bool(re.search(rf"(?<![\d.])({number:,}|{number})(\.0)?(?![\d.]\d|\d)", seen))

    assert [told(n) for n in (total, party, week, 1873)] == [level >= 1, level >= 2, False, False]


def test_the_index_is_drawn_by_week_and_not_by_day(river, manager, issue):
    html = issue(river, manager, as_of=WEEK_25).bulletin.html
    days = re.findall(r"&quot;(\d+ \w+)&quot;,&quot;This season", html)
    assert days[-3:] == ["8 June", "15 June", "22 June"]


def test_the_manager_is_shown_what_is_left_out(river, desk):
    assert "Reported catch by party and week" in desk("?as_of=2024-06-22").text
