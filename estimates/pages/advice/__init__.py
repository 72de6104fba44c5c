"""The Advice page."""

from collections.abc import Iterator

from estimates import wording
from estimates.analyses.advice.details import AdviceDetails, Party
from estimates.charts import Axis, Bars, Chart, Line
from estimates.data.stock import HarvestRule
from estimates.pages.advice import rivers
from estimates.pages.advice.answer import (
    Advice,
    answer,
    estimate_of,
    has_safe_catch,
    outcome,
    risk_of,
    river_limits,
    rule_against_risk,
)
from estimates.pages.advice.slider import on_top_of_usual, slider
from estimates.pages.goal_chances import chance_words, is_exact
from estimates.pages.rivers import river_cards
from estimates.report import Figure, Report, Section, Shown, Table, Verdict
from estimates.wording import count, fish


def page(shown: Shown[AdviceDetails]) -> Report:
    advice, details = shown.result, shown.result.details
    sections = []
    if details.offers_catch and has_safe_catch(advice):
        sections.append(Section("If more are caught", [slider(advice)], _about_the_slider(details)))
    elif details.fishery:
        shown_rivers = rivers.rivers_after(details.fishery, advice.settings["harvest"])
        sections.append(Section("Each river", [river_cards(shown_rivers)]))
    if details.rule and details.trusted:
        sections.append(_rule_section(advice, details.rule))
        timed = [party for party in details.parties if party.weeks]
        sections += [_party_section(party, half=len(timed) > 1) for party in timed]
    titled = [note for note in advice.typed_notes if note.type.title]
    titled.sort(key=lambda note: note.severity != "serious")
    limits = [*rivers.fish_less(details, risk_of(advice)), *rule_against_risk(advice)]
    warnings = [*limits, *map(Verdict.of, titled)]
    return Report(_headline(shown), _lede(advice), list(_figures(advice)), warnings, sections)


def _about_the_slider(details: AdviceDetails) -> str:
    if on_top_of_usual(details):
        return "Move the slider to see what a catch beyond the usual does to each river."
    text = "Move the slider to see what a further catch does to the spawners."
    if details.fishery and details.fishery.usual_catch != 0:
        text += " The rivers allow for the usual fishing already, so for them it comes on top."
    return text


def _run_quantiles(advice: Advice) -> dict[str, float | None]:
    """Empty for a run that is exact."""
    row = advice.row("total_run")
    return dict(row.quantiles or {}) if row else {}


def _headline(shown: Shown[AdviceDetails]) -> str:
    advice = shown.result
    if advice.details.over:
        return outcome(advice)
    run = advice.row("total_run")
    if run and run.estimate is not None and not run.quantiles:
        when = f"With a run of {count(estimate_of(advice, 'total_run'))}"
    elif stands_at := advice.details.stands_at:
        when = f"Week {shown.stock.week_of(stands_at).label}"
    else:
        when = "Before the season"
    return f"{when}: {answer(advice)}"


def _lede(advice: Advice) -> str:
    caught, run = estimate_of(advice, "reported_catch"), _run_quantiles(advice)
    catch = (
        f"{count(caught)} fish have been reported caught." if caught else "No catch is on record."
    )
    if not run:
        # With no catch known, the "total" would only be the escapement again.
        beyond = estimate_of(advice, "total_run") > estimate_of(advice, "spawners")
        known = advice.details.over and advice.settings["run"] is None and beyond
        total = f"The total run was {count(estimate_of(advice, 'total_run'))}. " if known else ""
        return total + catch
    verb = "estimated" if advice.details.over else "projected"
    spread = wording.fish_range(run["0.1"], run["0.9"])
    return f"The total run is {verb} at {fish(run['0.5'])} (80% range {spread}). {catch}"


def _figures(advice: Advice) -> Iterator[Figure]:
    details = advice.details
    if not details.trusted:
        return
    if details.goal and details.spawners and not is_exact(details.spawners):
        below = chance_words(details.spawners, details.goal)["below"]
        yield Figure(
            "Chance of missing the goal", below, "" if details.over else "with no more fishing"
        )
        if not details.over and not details.fishery:
            safe = fish(estimate_of(advice, "safe_harvest"))
            counted = details.out_of_reach >= details.goal.lower
            risk = f"at a {risk_of(advice)} risk" + (" that fewer are to come" if counted else "")
            yield Figure("Largest further catch", safe, risk)
    yield from _river_figures(advice)
    if (row := advice.row("allowable_catch")) and not details.over:
        say, note = count, "beyond the base catch"
        if quantiles := row.quantiles:
            say, note = fish, f"80% range {wording.fish_range(quantiles['0.1'], quantiles['0.9'])}"
        yield Figure("Allowable catch", say(row.estimate), note)
        left = say(estimate_of(advice, "remaining_catch"))
        yield Figure("Left under the rule", left, "base catch included")


def _river_figures(advice: Advice) -> Iterator[Figure]:
    details = advice.details
    if not (fishery := details.fishery) or details.over:
        return
    if fishery.weakest and (missed := rivers.chance_of_missing(fishery, 0)):
        fishing = "no more fishing" if fishery.usual_catch == 0 else "the usual fishing"
        yield Figure(
            f"Risk at {fishery.weakest.name}", missed, f"of missing its goal, with {fishing}"
        )
    if has_safe_catch(advice):
        beyond = "beyond the usual, " if rivers.is_beyond_usual(details) else ""
        limit = " to the whole stock" if details.goal and not river_limits(advice) else ""
        safe = fish(estimate_of(advice, "safe_harvest"))
        yield Figure("Largest further catch", safe, f"{beyond}at a {risk_of(advice)} risk{limit}")
    if fishery.usual_catch:
        yield Figure(
            "Usual catch from now on", fish(fishery.usual_catch), "allowed for in each river"
        )


def _rule_section(advice: Advice, rule: HarvestRule) -> Section:
    details, base = advice.details, rule.total_base_catch
    say = fish if _run_quantiles(advice) else count
    run, allowed = estimate_of(advice, "total_run"), estimate_of(advice, "allowable_catch")
    verb = "left" if details.over else "leaves"
    text = (
        f"A run of {say(run)}, less a target escapement of {count(rule.target_escapement)}"
        + (f" and a base catch of {count(base)}" if base else "")
        + (f", {verb} an allowable catch of {say(allowed)}." if allowed else f", {verb} no more.")
    )

    def balance(left: float) -> str:
        return say(left) if left >= 0 else f"{say(-left)} over"

    rows = [
        [
            party.label,
            balance(party.balance),
            count(party.caught),
            count(party.base),
            say(party.allowed),
            wording.percent(party.share),
        ]
        for party in details.parties
    ]
    caught = estimate_of(advice, "reported_catch")
    total = ["All", balance(base + allowed - caught), count(caught), count(base), say(allowed), ""]
    left = "Not taken" if details.over else "Left"
    header = ["Party", left, "Caught", "Base catch", "Allowable catch", "Share of it"]
    table = Table(header, rows, total=total if len(rows) > 1 else ())
    return Section("Under the harvest rule", [table], text)


def _party_section(party: Party, half: bool) -> Section:
    weeks, name = party.weeks, party.label
    labels, caught = [week.label for week in weeks], [week.caught for week in weeks]
    guidelines = [week.guideline for week in weeks]
    pace = [round((party.base + party.allowed) * week.usual_share) for week in weeks]
    ahead = any(fish is not None for fish in guidelines)
    marks: list[Bars | Line] = [Bars(labels, caught, "Caught", "accent")]
    if ahead:
        marks.append(
            Bars(labels, guidelines, "Guideline", hollow=True, base=[n or 0 for n in caught])
        )
    marks.append(Line(labels, pace, "At the usual pace", "past", dashed=True))
    title = f"{name}: catch and guideline by week"
    chart = Chart(title, marks, Axis("Statistical week", "category"), Axis("Fish"), height=170)
    rows = [
        [w.label, f"{w.end.day} {w.end:%b}", count(w.caught), fish(w.guideline), fish(w.directed)]
        for w in weeks
    ]
    columns = 3 if not ahead else 5 if party.base else 4
    header = ["Week", "Ends", "Caught", "Guideline", "Directed"]
    note = "The guideline of a week under way is for its remaining days." if ahead else ""
    note += " Directed is its part beyond the base catch." if columns == 5 else ""
    table = Table(header[:columns], [row[:columns] for row in rows], text_columns=2, note=note)
    text = f"What is left, spread by the timing of {party.timing}." if ahead else ""
    return Section(f"{name}, week by week", [chart, table], text, half)
