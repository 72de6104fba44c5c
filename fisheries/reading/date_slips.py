"""Dates that read well one by one, but not beside the rest of their column."""

import datetime
import re
from collections.abc import Mapping
from itertools import pairwise

from fisheries.reading import dates
from fisheries.reading.dates import Day
from fisheries.reading.findings import quoted
from fisheries.reading.frames import Frame
from fisheries.reading.questions import Question

_ISO = re.compile(r"\d{4}-\d\d-\d\d")
_IN_NUMBERS = re.compile(r"\d{1,2}[-/.]\d{1,2}[-/.]\d{2,4}")
_FAR = datetime.timedelta(days=25)
_NEAR = datetime.timedelta(days=3)


def swapped_by_a_spreadsheet(frame: Frame, days: Mapping[str, Day | None]) -> dict[str, Day]:
    """A spreadsheet set for the other order turns 11/06 into November, and leaves 13/06 as text.

    Gives those cells' true days, if the user agrees.
    """
    made = {cell: day for cell, day in days.items() if day and _ISO.match(cell)}
    left = [day for cell, day in days.items() if day and _IN_NUMBERS.match(cell)]
    if not made or not left or any(day.day <= 12 for day in left):
        return {}
    if any(day.day > 12 for day in made.values()):
        return {}
    swapped = {cell: Day(day.year, day.day, day.month) for cell, day in made.items()}

    def months(found: Mapping[str, Day]) -> int:
        numbers = [day.month for day in (*left, *found.values())]
        return max(numbers) - min(numbers)

    if months(swapped) >= months(made):
        return {}
    cell = next(cell for cell in made if made[cell] != swapped[cell])
    choices = {"yes": dates.in_words(swapped[cell]), "no": dates.in_words(made[cell])}
    text = f"A spreadsheet may have swapped day and month. Which day is {quoted(cell)}?"
    agreed = frame.context.interview.ask(Question("swapped-dates", text, choices)) == "yes"
    return swapped if agreed else {}


def over_new_year(
    frame: Frame, days: list[Day | None], years: list[int | None]
) -> list[int | None]:
    """The years of a winter's dates that are written with none, under one year for the season."""
    bare = [day for day in days if day and day.year is None]
    months = {day.month for day in bare}
    steps = ({one.month, other.month} for one, other in pairwise(bare))
    summer_gap = next((month for month in (7, 6, 8, 5) if month not in months), None)
    if not summer_gap or not any(max(step) - min(step) >= 10 for step in steps):
        return years
    text = "The dates run over New Year. Which of them are in the year that the file is for?"
    choices = {"before": "Those before New Year", "after": "Those after it", "all": "All of them"}
    answer = frame.context.interview.ask(Question("new-year", text, choices))
    early, late = {"before": (1, 0), "after": (0, -1)}.get(answer or "", (0, 0))
    return [
        year + (early if day.month < summer_gap else late) if year and day else year
        for day, year in zip(days, years, strict=True)
    ]


def doubt_strays(frame: Frame) -> None:
    """In rows that run day by day, one far from both its neighbours is probably mistyped."""
    days = [(day, index) for index, day in enumerate(frame.values["date"]) if day]
    by_species = "species" in frame.spread
    if by_species:  # each line once
        days = list({frame.lines[index]: (day, index) for day, index in days}.values())
    gaps = [abs(b - a) for (a, _), (b, _) in pairwise(days)]
    far = [place for place, gap in enumerate(gaps) if gap > _FAR]
    if (frame.mapping.across and not by_species) or sum(gap <= _NEAR for gap in gaps) < len(
        gaps
    ) / 2:
        return
    for before, after in pairwise(far):
        (one, _), (day, index), (other, _) = days[before : before + 3]
        if after == before + 1 and abs(other - one) <= _NEAR:
            frame.doubt(index, "date", f"{day} stands between {one} and {other}.")
    if len(days) > 2 and far and far[-1] == len(gaps) - 1 and gaps[-2] <= _NEAR:
        (one, _), (day, index) = days[-2:]
        if day < one or day.year != one.year:
            frame.doubt(index, "date", f"{day} follows {one}.")
