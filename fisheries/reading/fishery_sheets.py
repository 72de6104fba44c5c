"""Openings that last for days, and interviews that nobody numbered."""

import datetime
from collections import Counter

from fisheries.reading.frames import Frame
from fisheries.reading.records import Records, records_of

_LONGEST_OPENING = 366
_MIDNIGHT, _END_OF_DAY = datetime.time(0, 0), datetime.time(23, 59)


def read_openings(frame: Frame) -> list[Records]:
    """A record for each day from the date that it opened to the date that it closed."""
    nothing = [None] * len(frame.lines)
    firsts, lasts = frame.values.get("date", nothing), frame.values.get("stop_date", nothing)
    days = [(b - a).days if a and b else 0 for a, b in zip(firsts, lasts, strict=True)]
    for index, more in enumerate(days):
        if not 0 <= more <= _LONGEST_OPENING:
            message = f"an opening of {firsts[index]} cannot close on {lasts[index]}."
            frame.refuse(index, "stop_date", message)
    rows = [index for index in range(len(days)) if index not in frame.dropped]
    records, split = records_of(frame, frame.kind, rows), []
    for place, (index, row) in enumerate(zip(rows, records.values, strict=True)):
        at_midnight = bool(days[index]) and row.get("stop") == _MIDNIGHT
        last = days[index] - at_midnight
        for number in range(last + 1) if days[index] else ():
            day = row["date"] + datetime.timedelta(number)
            start = _MIDNIGHT if number else row.get("start")
            stop = _END_OF_DAY if number < last or at_midnight else row.get("stop")
            split.append(
                (place, row | {"year": day.year, "date": day, "start": start, "stop": stop})
            )
        if not days[index]:
            split.append((place, row))
    if len(split) > len(rows):
        frame.context.findings.note("An opening of several days has a record for each day.")
    records.keep(split)
    return [records]


def number_trips(frame: Frame) -> None:
    """Where each line is a trip, its number is its place among those of its day and site."""
    if "trip" not in frame.kind.columns or "trip" in frame.values:
        return
    days = frame.values.get("date") or frame.values["year"]
    numbers: dict[int, str] = {}
    so_far: Counter[object] = Counter()
    for line, *where in zip(frame.lines, days, frame.values["site"], strict=True):
        if line not in numbers:
            so_far[tuple(where)] += 1
            numbers[line] = str(so_far[tuple(where)])
    frame.values["trip"] = [numbers[line] for line in frame.lines]
    frame.context.findings.warn(
        "The trips have no numbers, so they are numbered down each day and site. Another sheet "
        "of the same day and site would replace them: number the trips if there are several."
    )
