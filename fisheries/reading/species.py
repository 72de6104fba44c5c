"""In a file of several species, only the stock's own rows are its records."""

from fisheries.reading.errors import UnreadableError
from fisheries.reading.findings import quoted
from fisheries.reading.fish_names import ADFG_CODES
from fisheries.reading.frames import Frame, select
from fisheries.reading.numbers import is_number
from fisheries.reading.questions import Question
from fisheries.reading.vocabulary import species_in, words

_SET = ("year", "date", "month", "day", "day_of_year", "site", "crew", "set", "trip", "start")
_FISH_OF_A_SET = ("catch_other", "tagged", "released", "cpue", "running_total", "comments")
_EVERY = "all"
_MOST_CHOICES = 50


def keep_own_species(frame: Frame) -> Frame:
    if frame.kind.names_species or not frame.kind.of_fish:
        return frame
    cells = frame.cells.get("species") or _from_titles(frame)
    ours = _ours(frame, sorted(set(cells) - {""})) | {""}
    others = [index for index, cell in enumerate(cells) if cell not in ours]
    _note_other_species(frame, {cells[index] for index in others})
    if not others:
        return frame
    empty_sets = _sets_without_the_stock(frame, cells, ours) if "species" in frame.cells else set()
    frame.pass_over("other species", [index for index in others if index not in empty_sets])
    return select(frame, [i for i, cell in enumerate(cells) if cell in ours or i in empty_sets])


def _note_other_species(frame: Frame, cells: set[str]) -> None:
    """Those of the rows and columns that are passed over, which the stock's area could keep."""
    context, mapping = frame.context, frame.mapping
    given = context.interview.given.get("species", "")
    own = species_in(context.stock.species)
    if own and _named(given) - own and "species" not in context.interview.asked:
        stock = f"{context.stock.name} is a {context.stock.species} stock"
        raise UnreadableError(f"{stock}, so it cannot take a file of {quoted(given)}.")
    if not frame.kind.of_area:
        return
    names = context.fish_names
    found = {name.species if (name := names.in_cell(c)) else c.lower() for c in cells}
    spare = [h for h in mapping.spare() if any(map(is_number, mapping.table.sample(h.index)[:50]))]
    titles = [title for h in spare for title in (h.text, h.group) if not context.sites.find(title)]
    found |= {names.in_header(title)[0].species for title in titles}
    context.other_species |= found - {"", *names.of_stocks}


def _named(text: str) -> set[str]:
    return species_in(ADFG_CODES.get(text, text))


def _from_titles(frame: Frame) -> list[str]:
    """Not where the headers name the species themselves."""
    table, titles = frame.mapping.table, frame.context.titles
    if any(species_in(f"{heading.group} {heading.text}") for heading in table.headings):
        return []
    if cells := titles.over("species", species_in, table.sheet, frame.lines):
        return cells
    # A title such as "King Salmon River" names no species, so the sites' names are no evidence.
    places = species_in(" ".join(site.name for site in frame.context.sites.sites))
    named = {name for _, _, name in titles.named(species_in, table.sheet)} - places
    return list(named) * len(frame.lines) if len(named) == 1 else []


def _ours(frame: Frame, names: list[str]) -> set[str]:
    stock, interview = frame.context.stock, frame.context.interview
    own = species_in(stock.species)
    ours = [name for name in names if _named(name) & own or name.lower() == stock.species.lower()]
    # "King" and "Chinook salmon" are one thing, but "Chinook jack" is another.
    sorts = {frozenset(w for w in words(n) if not _named(w) and w != "salmon") for n in ours}
    if len(sorts) > 1:
        choices = {name: name for name in ours[:_MOST_CHOICES]} | {_EVERY: "All of these"}
    elif ours or (own and "titles:species" in interview.asked):  # ours may be in another table
        return set(ours)
    elif len(names) > 1:
        choices = {name: name for name in names[:_MOST_CHOICES]}
    else:
        if names and own and _named(names[0]):
            message = f"The file says {quoted(names[0])}, but this is a {stock.species} stock."
            frame.context.findings.warn(message)
        return set(names)
    question = Question("species", f"Which of the file's species is {stock.name}?", choices)
    answer = interview.ask(question) or next(iter(choices))
    return set(ours) if ours and answer == _EVERY else {answer}


def _sets_without_the_stock(frame: Frame, species: list[str], ours: set[str]) -> set[int]:
    """A set that caught only other species was still fished: one row stays, with a catch of 0."""
    if "catch" not in frame.cells or not frame.cells.keys() & {"minutes", "effort", "stop"}:
        return set()
    naming = [cells for name, cells in (frame.headed | frame.cells).items() if name in _SET]
    sets = list(zip(*naming, strict=True)) or [()] * len(species)
    seen = {each for each, name in zip(sets, species, strict=True) if name in ours}
    kept = {each: i for i, each in reversed(list(enumerate(sets))) if each not in seen}
    for index in kept.values():
        if frame.cells["catch"][index].isdigit():
            frame.cells["catch"][index] = "0"
        for name in frame.cells.keys() & _FISH_OF_A_SET:
            frame.cells[name][index] = ""
    if kept:
        note = f"Sets that caught only other species have a catch of 0 ({len(kept):,})."
        frame.context.findings.note(note)
    return set(kept.values())
