from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimates import queue
from estimates.analysis import all_analyses
from estimates.closing.sources import SOURCES
from estimates.loading import stored_inputs
from fisheries import store
from fisheries.kinds.returns_by_age import ReturnByAge, apportion
from fisheries.kinds.runs import Run
from fisheries.models import Role, SiteUse, Stock

URL = "/stocks/river/close/"
COUNTS = [0, 100, 400, 900, 500, 100, 0, 0, 0]
UNKNOWN = {"harvest": "none", "ages": "none"}
OWN = {"escapement": "own", "escapement_fish": 1500, "escapement_basis": "sonar report"}


@pytest.fixture(autouse=True)
def _only_the_sources_stand(monkeypatch):
    """Keeps projections out of the queue, where they would only cost time."""
    for name, analysis in all_analyses().items():
        if name not in SOURCES:
            monkeypatch.setitem(vars(analysis), "suits", lambda stock, sites: False)


def weir(year, counts=COUNTS):
    first = date(year, 7, 1)
    return [
        {"date": first + timedelta(i), "site": "weir", "count": n} for i, n in enumerate(counts)
    ]


@pytest.fixture
def season(stock, send, client, manager):
    send(stock, "weir_counts", weir(2020))
    send(stock, "harvests", [{"year": 2020, "site": "gillnet", "count": 1001, "se": 30.0}])
    ages = {"1.2": 20, "1.3": 40}
    sample = {"date": date(2020, 7, 4), "site": "weir"}
    send(stock, "samples", [sample | {"age": age, "count": n} for age, n in ages.items()])
    client.force_login(manager)


def opened(client, url=URL):
    client.get(url)
    queue.drain()
    return client.get(url)


def choices(page, **changes):
    form = page.context["form"]
    firsts = {name: form.fields[name].choices[0][0] for name in ("escapement", "harvest", "ages")}
    return firsts | {"receipt": form.initial["receipt"]} | changes


def close(client, url=URL, **changes):
    return client.post(url, choices(opened(client, url), confirm="", **changes))


def test_closing_records_the_run_its_ages_and_their_source(season, stock, client, manager):
    assert close(client).status_code == 302
    run = Run.objects.get(year=2020)
    assert (run.escapement, run.escapement_se, run.escapement_source) == (2000, None, "weir")
    assert (run.total_run, run.total_run_se, run.inriver_run) == (3001, 30, None)
    assert dict(ReturnByAge.objects.values_list("age", "count")) == {"1.2": 1000, "1.3": 2001}
    assert "Escapement: weir (inputs " in run.comments
    assert stock.uploads.first().user == manager
    assert "The 2020 season is closed" in opened(client).text


def test_checking_the_figures_stores_nothing(season, client):
    page = client.post(URL, choices(opened(client)))
    assert "3,001 (SE 30)" in page.text
    assert "same ages" in page.text
    assert not Run.objects.exists()


def test_the_forecast_and_remarks_on_record_are_kept(season, stock, send, client):
    send(stock, "runs", [{"year": 2020, "forecast": 2500, "comments": "Low water."}])
    close(client)
    close(client, **OWN)
    run = Run.objects.get()
    assert (run.forecast, run.escapement, run.escapement_source) == (2500, 1500, "entered")
    assert run.comments.startswith("Low water. Season closed. Escapement: entered by hand (sonar")
    assert run.comments.count("Season closed.") == 1


def test_ages_on_record_are_replaced_and_undoing_brings_them_back(season, stock, send, client):
    send(
        stock, "returns_by_age", [{"year": year, "age": "1.4", "count": 7} for year in (2019, 2020)]
    )
    close(client)
    assert sum(r.count for r in ReturnByAge.objects.filter(year=2020)) == 3001
    store.undo(stock.uploads.first(), user=None)
    assert list(ReturnByAge.objects.values_list("age", "count")) == [("1.4", 7)] * 2
    assert not Run.objects.exists()


def test_closing_with_the_harvest_unknown_says_that_it_adds_no_past_run(season, client):
    adds_none, adds = "adds no past run", "learn from its total run of 3,001"
    assert adds_none in client.post(URL, choices(opened(client), **UNKNOWN)).text
    close(client, **UNKNOWN)
    page = opened(client)
    assert "The 2020 season is closed" in page.text
    assert adds_none in page.text
    assert adds in client.post(URL, choices(page)).text
    close(client)
    assert adds in opened(client).text


def test_closing_again_with_no_total_removes_what_the_first_closing_wrote(season, stock, client):
    Stock.objects.update(projects="inriver_run")
    SiteUse.objects.filter(site__slug="gillnet").update(upstream=True)
    close(client)
    assert Run.objects.get().inriver_run == 3001
    Stock.objects.update(projects="total_run")
    checked = client.post(URL, choices(opened(client), **UNKNOWN))
    assert checked.context["changes"].rows == [
        ["Escapement", "2,000", "2,000"],
        ["In-river run", "3,001 (SE 30)", "removed"],
        ["Total run", "3,001 (SE 30)", "removed"],
        ["Age 1.2", "1,000", "removed"],
        ["Age 1.3", "2,001", "removed"],
    ]
    close(client, **UNKNOWN)
    totals = Run.objects.values_list("inriver_run", "inriver_run_se", "total_run", "total_run_se")
    assert totals.get() == (None,) * 4
    assert not ReturnByAge.objects.exists()


def test_an_agencys_own_figures_are_kept_unless_others_are_chosen(season, stock, send, client):
    send(stock, "runs", [{"year": 2020, "inriver_run": 4000, "total_run": 5000}])
    send(stock, "returns_by_age", [{"year": 2020, "age": "1.3", "count": 5000}])
    page = opened(client)
    assert "The 2020 season is closed" in page.text
    assert "keep the total run on record, 5,000" in page.text
    assert (
        "5,000, did not come from a closing. It is replaced" in client.post(URL, choices(page)).text
    )
    for _ in range(2):
        close(client, **UNKNOWN)
    assert Run.objects.values_list("inriver_run", "total_run").get() == (4000, 5000)
    assert ReturnByAge.objects.get().count == 5000


def test_a_fishery_with_no_record_gives_no_in_river_run_when_the_harvest_is_unknown(
    season, stock, send, client
):
    Stock.objects.update(projects="inriver_run")
    SiteUse.objects.filter(site__slug="gillnet").update(upstream=True)
    send(stock, "weir_counts", weir(2019))
    for year in (2019, 2020):
        close(client, f"{URL}?year={year}", **UNKNOWN)
    assert dict(Run.objects.values_list("year", "inriver_run")) == {2019: None, 2020: 3001}


def test_a_corrected_escapement_leaves_the_season_closed(season, stock, send, client):
    close(client)
    send(stock, "runs", [{"year": 2020, "escapement": 2100}])
    page = opened(client).text
    assert "The 2020 season is closed" in page
    assert "have been corrected since" in page
    assert "total run of 3,101" in page
    close(client, **UNKNOWN)
    assert Run.objects.get().total_run is None


def test_days_that_exceed_their_season_figure_are_the_harvest(season, stock, send, client):
    days = [{"date": date(2020, 7, day), "site": "gillnet", "count": 600} for day in (1, 2)]
    send(stock, "harvests", days)
    close(client)
    assert Run.objects.get().total_run == 2000 + 1200


@pytest.mark.parametrize(("today", "warned"), [("2020-07-10", True), ("2020-09-01", False)])
def test_a_season_that_is_not_over_is_warned_of(season, client, now, today, warned):
    now(f"{today}T20:00")
    assert ("The season is not over" in opened(client).text) == warned


def test_a_form_sent_twice_closes_once(season, stock, client):
    sent, before = choices(opened(client), confirm=""), stock.uploads.count()
    assert [client.post(URL, sent).status_code for _ in range(2)] == [302, 302]
    assert stock.uploads.count() == before + 1


@pytest.mark.parametrize("recomputed", [False, True])
def test_a_figure_that_changed_meanwhile_is_not_accepted(season, stock, send, client, recomputed):
    sent = choices(opened(client), confirm="")
    send(stock, "weir_counts", weir(2020, [0, 150]))
    if recomputed:
        queue.drain()
    assert "has changed since the page was opened" in client.post(URL, sent).text
    assert not Run.objects.exists()


def test_the_page_waits_for_estimates_but_need_not(season, client):
    assert client.get(URL).headers["Refresh"] == "2"
    assert "still computing" in client.get(f"{URL}?anyway=1").text


def test_a_weir_that_stopped_mid_run_is_offered_only_once_it_is_filled(
    season, stock, send, client, now
):
    now(f"{weir(2021, COUNTS[:4])[-1]['date']}T20:00")
    send(stock, "weir_counts", weir(2021, COUNTS[:4]))
    page = opened(client)
    assert page.context["form"].candidates.escapements == []
    client.get(page.context["unusable"][0].url)
    close(client, harvest="none")
    run = Run.objects.get(year=2021)
    assert run.escapement > 1400
    assert run.escapement_se > 0
    assert "finished=true" in run.comments


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"harvest": "none"}, "they need a harvest"),
        ({"escapement": "own"}, "Enter the number of fish"),
        (OWN | {"escapement_basis": ""}, "Say where the figure is from"),
        (OWN | {"escapement_fish": -4}, "greater than or equal to 0"),
        (OWN | {"escapement_fish": 2_000_000_000}, "Total run"),
        ({"harvest_fish": 12}, "or clear it"),
    ],
)
def test_a_wrong_form_says_why_and_stores_nothing(season, client, changes, message):
    assert message in close(client, **changes).text
    assert not Run.objects.exists()


def test_an_escapement_above_the_total_run_on_record_is_refused(season, stock, send, client):
    send(stock, "runs", [{"year": 2020, "total_run": 1200}])
    assert "fewer than the 2,000" in close(client, harvest="none", ages="none").text


def test_an_unknown_harvest_is_not_summed(season, stock, send, client):
    send(stock, "harvests", [{"date": date(2020, 7, 1), "site": "drift", "count": None}])
    page = opened(client)
    assert page.context["form"].candidates.harvests == []
    assert "their sum is unknown" in page.text


def test_a_managers_words_stay_text(season, client):
    close(client, **OWN | {"escapement_basis": "<b>sonar</b>"})
    assert "&lt;b&gt;sonar" in opened(client).text


def test_unuk_is_closed_from_the_tagging_of_large_fish(load_report, member, client):
    client.force_login(member(load_report("unuk-chinook"), Role.MANAGER))
    close(client, "/stocks/unuk-chinook/close/", harvest_fish=0, harvest_basis="no fishery")
    run = Run.objects.get(year=1997)
    assert (run.escapement, run.inriver_run, run.total_run) == (2970, 2970, 2970)
    assert run.escapement_source == "mark-recapture"
    assert sum(r.count for r in ReturnByAge.objects.all()) == 2970


def test_yehring_is_closed_from_its_wire_tags(load_report, member, client):
    """Elliott and Sterritt (1991) print a total run of 10,047."""
    client.force_login(member(load_report("yehring-coho"), Role.MANAGER))
    url = "/stocks/yehring-coho/close/"
    form = opened(client, url).context["form"]
    candidates = form.candidates
    assert "escapement" not in form.initial  # the weir's fill is under half the tags' total
    by_tags = [
        next(c.key for c in each if c.origin == "cwt")
        for each in (candidates.escapements, candidates.harvests)
    ]
    close(client, url, escapement=by_tags[0], harvest=by_tags[1])
    assert Run.objects.get().total_run == pytest.approx(10047, abs=3)


def test_a_harvest_reckoned_with_strays_cautions_against_an_escapement_without(
    load_report, member, client
):
    client.force_login(member(load_report("fish-creek-chum"), Role.MANAGER))
    page = opened(client, url := "/stocks/fish-creek-chum/close/?year=1992")
    on_record = page.context["form"].listed["escapement"][-1]
    checked = client.post(url, choices(page, escapement=on_record.key))
    assert "puts the run at 91,900" in checked.text


def test_next_years_projection_and_forecast_learn_from_a_closed_season(season, stock, send, client):
    young = dict(enumerate([900, 2000, 1400, 3100, 2500, 1700, 1000], start=2013))
    past = {year: {"1.2": young[year], "1.3": 2 * young[year - 1]} for year in range(2014, 2020)}
    send(stock, "runs", [{"year": y, "total_run": sum(ages.values())} for y, ages in past.items()])
    by_age = [{"year": y, "age": age, "count": n} for y in past for age, n in past[y].items()]
    send(stock, "returns_by_age", by_age)

    def figure(name, as_of=None, **by):
        analysis = all_analyses()[name]
        inputs = stored_inputs(stock, analysis.kinds).at(2021, as_of)
        return analysis.run(inputs, analysis.settings()).row("run", **by).estimate

    def after_closing(**changes):
        close(client, **changes)
        return figure("forecast"), figure("projection", date(2021, 5, 1), method="best")

    small, large = after_closing(), after_closing(**OWN | {"escapement_fish": 3000})
    assert small[0] < large[0]
    assert small[1] < large[1]


def test_only_a_manager_may_close_a_season(season, client, crew, outsider):
    sent = choices(opened(client), confirm="")
    assert client.get(f"{URL}?year=1900").status_code == 404
    for user, status in ((crew, 403), (outsider, 404)):
        client.force_login(user)
        assert client.post(URL, sent).status_code == status
    assert not Run.objects.exists()


def test_a_stock_without_records_says_what_to_do(stock, manager, client):
    client.force_login(manager)
    assert "No season to close yet" in client.get(URL).text


@settings(max_examples=100, derandomize=True)
@given(st.integers(0, 10**8), st.lists(st.integers(1, 500), min_size=1, max_size=9))
def test_ages_are_whole_fish_that_add_up_to_the_run(total, sampled):
    shares = {str(age): n / sum(sampled) for age, n in enumerate(sampled)}
    counts = apportion(total, shares)
    assert sum(counts.values()) == total
    assert all(abs(counts[age] - total * share) <= 1 for age, share in shares.items())
