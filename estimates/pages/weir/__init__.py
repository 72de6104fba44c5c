"""The weir page."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date
from statistics import geometric_mean
from urllib.parse import urlencode

from estimates import wording
from estimates.analyses.weir.details import Weir, WeirDetails
from estimates.data.stock import Goal
from estimates.pages.goal_verdict import goal_verdict
from estimates.pages.weir import charts
from estimates.report import Figure, Partial, Report, Section, Shown, Table, Verdict
from estimates.results import Row

UNDER_WAY = Verdict("plain", "The season is under way.", "Days still to come are not filled.")


def page(shown: Shown[WeirDetails]) -> Report:
    """The weirs lead. Passage sites follow, or with no weir the first of them leads."""
    sites = shown.result.details.weirs
    leading = [site for site in sites if not site.on_their_way] or sites[:1]
    report = _several(shown, leading) if len(leading) > 1 else _one(shown, leading[0])
    others = [site for site in sites if site not in leading]
    if not others:
        return report
    own = report.sections if len(leading) > 1 else _named_sections(shown, leading[0])
    theirs = [section for site in others for section in _named_sections(shown, site)]
    return replace(report, sections=[_on_their_way(shown, others), *own, *theirs])


def _one(shown: Shown[WeirDetails], weir: Weir) -> Report:
    headline, stated = _headline(shown, weir)
    return Report(
        headline=headline,
        headline_rows=stated,
        lede=_lede(shown, weir),
        figures=list(_figures(shown, weir)),
        warnings=[*_warnings(shown), *_verdicts(shown, weir)],
        sections=list(_sections(shown, weir)),
    )


def _row(shown: Shown[WeirDetails], weir: Weir, quantity: str) -> Row:
    return shown.result.row(quantity, site=weir.site) or Row(quantity, None)


def _goal(shown: Shown[WeirDetails], weir: Weir) -> Goal | None:
    """Its river's own, or the stock's if it counts all the spawners."""
    return weir.goal or (shown.goal if weir.whole_stock else None)


def _stated(row: Row) -> str:
    """A full count keeps all its digits."""
    return wording.count(row.estimate) if row.se == 0 else wording.with_interval(row)


def _interval(row: Row) -> str:
    return wording.UNKNOWN if row.se == 0 else wording.fish_range(row.lower, row.upper)


def _figure(row: Row) -> str:
    return wording.count(row.estimate) if row.se == 0 else wording.fish(row.estimate)


def _headline(shown: Shown[WeirDetails], weir: Weir) -> tuple[str, list[Row]]:
    name, year = shown.site_name(weir.site), shown.result.year
    name = f"the {name.lower()}" if name.lower() in ("weir", "tower", "sonar") else name
    passage, escapement = _row(shown, weir, "passage"), _row(shown, weir, "escapement")
    # With nothing caught above the weir, the two are one figure.
    passed = [row for row in (passage, escapement) if row.estimate == passage.estimate]
    ours = " of this stock" if weir.all_fish else ""
    if weir.in_progress and passage.estimate is not None:
        return (
            f"{_stated(passage)}{ours} had passed {name} by {wording.day(weir.dates[-1])}",
            passed,
        )
    if weir.tag_total_differs:
        return f"Filling the missed days of {year} gives {_stated(passage)}", passed
    if escapement.estimate is not None:
        least = "at least " if weir.cut_short else ""
        place = "" if weir.whole_stock else f" at {name}"
        return f"The {year} escapement{place} was {least}{_stated(escapement)}", [escapement]
    if passage.estimate is not None:
        return f"{_stated(passage)}{ours} passed {name} in {year}", passed
    counted = _row(shown, weir, "counted")
    return f"At least {wording.count(counted.estimate)} passed {name} in {year}", [counted]


def _lede(shown: Shown[WeirDetails], weir: Weir) -> str:
    if not weir.dates:
        return "Only the season's figure is on record, so there are no days to show or fill."
    missed, days = sum(weir.filled), len(weir.filled)
    counted = f"A count was made on {days - missed} of {wording.plural(days, 'day')}."
    counted = counted if missed else "No day was missed."
    if shown.result.settings["method"] == "jolly-seber":
        return f"{counted} The escapement comes from the tagging above the weir."
    if not missed or weir.refusal:
        return counted
    if shown.result.settings["method"] == "past-timing":
        return f"{counted} The rest are filled from their share of complete past seasons."
    how = "The rest are filled from the days around them"
    if weir.usual_quartiles:
        how += " and the usual timing"
    if weir.trials:
        seasons = wording.plural(weir.trials, "other season")
        how += f"; the interval comes from hiding those dates in {seasons}"
    return f"{counted} {how}."


def _figures(shown: Shown[WeirDetails], weir: Weir) -> Iterator[Figure]:
    counted, passage = _row(shown, weir, "counted").estimate or 0, _row(shown, weir, "passage")
    if weir.dates:
        yield _counted(weir, counted, exact=passage.se == 0)
        gaps = f"in {wording.plural(len(weir.gaps), 'gap')}" if weir.gaps else ""
        yield Figure("Days missed", wording.count(sum(weir.filled)), gaps)
    if passage.estimate and passage.estimate > 0 and weir.gaps:
        filled = passage.estimate - counted
        share = wording.percent(filled / passage.estimate)
        yield Figure("Filled in", wording.fish(filled), f"{share} of the passage")
    if (jacks := _row(shown, weir, "jacks").estimate) is not None:
        yield Figure("Jacks", wording.count(jacks), "As counted, and in no other figure")
    if weir.upstream:
        yield Figure("Caught above the weir", wording.count(weir.upstream))
    if weir.in_progress:
        yield from _so_far(shown, weir)
    if weir.quartiles:
        usual = weir.usual_quartiles
        shift = _shift(weir.quartiles[1], usual[1]) if usual else ""
        yield Figure("Half had passed by", wording.day(weir.quartiles[1]), shift)
    if (factor := _row(shown, weir, "expansion_factor").estimate) and passage.estimate:
        share = f"the weir saw {wording.percent(1 / factor)} of it"
        yield Figure("The stock's escapement", wording.count(factor * passage.estimate), share)
        yield Figure("Expansion factor", wording.about(factor))
    if (expanded := _row(shown, weir, "expanded_escapement")).estimate:
        yield Figure("Expanded to the stock", wording.fish(expanded.estimate), _interval(expanded))


def _counted(weir: Weir, fish: float, exact: bool) -> Figure:
    if not weir.all_fish:
        return Figure("Counted", wording.count(fish))
    ours = (wording.count if exact else wording.fish)(fish)
    return Figure("Counted, of this stock", ours, f"Of {_all_fish(weir)} fish in all")


def _so_far(shown: Shown[WeirDetails], weir: Weir) -> Iterator[Figure]:
    passed = _row(shown, weir, "passage").estimate
    if band := weir.band:
        day = (weir.dates[-1] - band.dates[0]).days
        lower, middle, upper = (fish[min(max(day, 0), len(fish) - 1)] for fish in band.cumulative)
        spread = f"{wording.fish_range(lower, upper)} in 8 seasons of 10"
        yield Figure("Usually by this date", wording.fish(middle), spread)
    if (goal := _goal(shown, weir)) and passed is not None:
        yield Figure("Still needed", _still_needed(weir, goal, passed), f"for the goal of {goal}")


def _still_needed(weir: Weir, goal: Goal, passed: float) -> str:
    short = goal.lower - passed + (weir.upstream or 0)
    return wording.fish(short) if short > 0 else "None"


def _shift(day: date, usual: date) -> str:
    late = (day - usual).days
    if not late:
        return "as usual"
    return f"{wording.plural(abs(late), 'day')} {'late' if late > 0 else 'early'}"


def _warnings(shown: Shown[WeirDetails]) -> list[Verdict]:
    return [Verdict.of(note) for note in shown.result.typed_notes if note.type.title]


def _verdicts(shown: Shown[WeirDetails], weir: Weir) -> Iterator[Verdict]:
    escapement = _row(shown, weir, "escapement")
    if weir.in_progress:
        yield UNDER_WAY
    elif (goal := _goal(shown, weir)) and escapement.estimate is not None:
        may_yet_be_met = weir.cut_short and escapement.estimate < goal.lower
        yield from [] if may_yet_be_met else [goal_verdict(escapement, goal)]


def _sections(shown: Shown[WeirDetails], weir: Weir) -> Iterator[Section]:
    goal = _goal(shown, weir)
    if weir.dates:
        yield Section("Passage to date", [charts.cumulative_chart(weir, goal)])
        yield Section("Daily passage", [charts.daily_chart(weir), _daily_table(weir)])
    both = bool(weir.gaps and weir.usual_quartiles + weir.quartiles)
    if weir.gaps:
        yield Section("Missed days", [_gap_table(weir), *_other_methods(shown, weir)], half=both)
    if weir.dates and (weir.quartiles or weir.usual_quartiles):
        yield Section("Run timing", [_timing_table(shown, weir)], half=both)
    if len(weir.seasons) > 1:
        yield Section("Every season", [charts.seasons_chart(weir, goal), _seasons_table(weir)])
    if factors := {s.year: s.factor for s in weir.seasons if s.factor}:
        usual = geometric_mean(row.estimate or 1 for row in factors.values())
        text = (
            "The stock's escapement over the weir's count. The steadier it is, the better the weir "
            f"stands for the stock. Its geometric mean is {wording.about(usual)}."
        )
        yield Section("Expansion factor", [charts.expansion_chart(factors, usual)], text)


def _other_methods(shown: Shown[WeirDetails], weir: Weir) -> list[Partial]:
    result = shown.result
    offered = {
        "best": ("Fill from the days around", True),
        "past-timing": (
            "Fill by past timing alone",
            weir.usual_quartiles and not weir.refusal,
        ),
        "jolly-seber": ("Use the tagging (Jolly-Seber)", weir.tagged),
    }
    moment = {"as_of": result.as_of} if shown.replayed else {"year": result.year}
    links = [
        (label, urlencode({**moment, "method": method, "sites": weir.site}))
        for method, (label, possible) in offered.items()
        if possible and method != result.settings["method"]
    ]
    return [Partial("surveys/other_views.html", {"links": links})] if links else []


def _daily_table(weir: Weir) -> Table:
    rows = [
        [wording.day(day), *(["", wording.fish(fish)] if filled else [wording.count(fish), ""])]
        for day, fish, filled in zip(weir.dates, weir.fish, weir.filled, strict=True)
    ]
    header = ["Date", "This stock" if weir.all_fish else "Counted", "Filled in"]
    for name, days in (("All fish", weir.all_fish), ("Jacks", weir.jacks)):
        if days:
            header.append(name)
            rows = [[*row, wording.count(fish)] for row, fish in zip(rows, days, strict=True)]
    return Table(header, rows, "Day by day", folded=True)


def _gap_table(weir: Weir) -> Table:
    rows = []
    for gap in weir.gaps:
        days = (gap.last - gap.first).days + 1
        start = gap.first.day if gap.first.month == gap.last.month else wording.day(gap.first)
        dates = f"{start} to {wording.day(gap.last)}" if days > 1 else wording.day(gap.last)
        rows.append([dates, str(days), wording.fish(gap.fish)])
    note = "Filled figures are never stored as counts."
    return Table(["Dates", "Days", "Fish filled in"], rows, note=note)


def _timing_table(shown: Shown[WeirDetails], weir: Weir) -> Table:
    columns = {str(shown.result.year): weir.quartiles, "Usually": weir.usual_quartiles}
    columns = {name: dates for name, dates in columns.items() if dates}
    rows = [
        [share, *(wording.day(dates[i]) for dates in columns.values())]
        for i, share in enumerate(("A quarter", "Half", "Three quarters"))
    ]
    return Table(["Passed by", *columns], rows)


def _seasons_table(weir: Weir) -> Table:
    rows = []
    for season in reversed(weir.seasons):
        passage, factor = season.passage, season.factor
        rows.append(
            [
                f"{season.year} so far" if season.in_progress else str(season.year),
                wording.count(season.counted),
                wording.count(season.days_missed),
                "too much missed" if passage.estimate is None else _figure(passage),
                _interval(passage),
                wording.day(season.half_passed) if season.half_passed else wording.UNKNOWN,
                wording.about(factor.estimate if factor else None),
                wording.count(season.jacks),
            ]
        )
    header = ["Season", "Counted", "Days missed", "Passage", "Interval", "Half by"]
    header += ["Expansion", "Jacks"]
    used = [i for i in range(len(header)) if any(row[i] != wording.UNKNOWN for row in rows)]
    rows = [[row[i] for i in used] for row in rows]
    return Table([header[i] for i in used], rows, "Season by season", folded=True)


def _named_sections(shown: Shown[WeirDetails], weir: Weir) -> list[Section]:
    name = shown.site_name(weir.site)
    return [replace(s, title=f"{name}: {s.title.lower()}") for s in _sections(shown, weir)]


def _passage_in_words(site: Weir, passage: Row) -> str:
    if not site.all_fish:
        return _stated(passage)
    return f"{_stated(passage)} of this stock, among {_all_fish(site)} counted"


def _all_fish(weir: Weir) -> str:
    return wording.count(sum(filter(None, weir.all_fish)))


def _on_their_way(shown: Shown[WeirDetails], sites: list[Weir]) -> Section:
    rows = [
        [
            shown.site_name(site.site),
            _passage_in_words(site, _row(shown, site, "passage")),
            f"To {wording.day(site.dates[-1])}" if site.in_progress else "Whole season",
        ]
        for site in sites
    ]
    text = "These fish may be caught or counted again further up, so they are added to nothing."
    return Section(
        "Counted on their way", [Table(["Site", "Passage", "Days"], rows, text_columns=3)], text
    )


def _against_goal(shown: Shown[WeirDetails], weir: Weir) -> list[str]:
    """Its river's goal, and what it still needs while it is counting."""
    passed = _row(shown, weir, "passage").estimate
    if not weir.goal:
        return ["", ""]
    if passed is None or not weir.in_progress:
        return [str(weir.goal), ""]
    return [str(weir.goal), _still_needed(weir, weir.goal, passed)]


def _several(shown: Shown[WeirDetails], weirs: list[Weir]) -> Report:
    total = shown.result.row("escapement") or Row("escapement", None)
    rows = [
        [
            shown.site_name(weir.site),
            wording.count(_row(shown, weir, "counted").estimate),
            wording.count(_row(shown, weir, "days_missed").estimate),
            _figure(_row(shown, weir, "escapement")),
            _interval(_row(shown, weir, "escapement")),
            *_against_goal(shown, weir),
        ]
        for weir in weirs
    ]
    header = ["Site", "Counted", "Days missed", "Escapement", "Interval", "Goal", "Still needed"]
    together = ["Together", "", "", _figure(total), _interval(total), "", ""]
    used = [0, 1, 2, 3, 4] if any(weir.dates for weir in weirs) else [0, 3]
    used += [column for column in (5, 6) if any(row[column] for row in rows)]
    header, together, *rows = ([line[i] for i in used] for line in (header, together, *rows))
    sections, warnings = (
        [Section("Each site", [Table(header, rows, total=together)])],
        _warnings(shown),
    )
    all_counting = all(weir.in_progress for weir in weirs)
    warnings += [UNDER_WAY] if all_counting else []
    for weir in weirs:
        name = shown.site_name(weir.site)
        sections += _named_sections(shown, weir)
        verdicts = () if all_counting else _verdicts(shown, weir)
        warnings += [replace(v, title=f"{name}: {v.title}") for v in verdicts]
    year, so_far = shown.result.year, " so far" if any(weir.in_progress for weir in weirs) else ""
    if total.estimate is None:
        headline = f"The {year} escapement is not known at every site"
    else:
        headline = f"The {year} escapement at {len(weirs)} sites{so_far} was {_stated(total)}"
    lede = "The sites are taken to count different fish. Choose some of them under Settings."
    return Report(headline, lede, warnings=warnings, sections=sections, headline_rows=[total])
