"""The species that a cell, a header or a title names, and which of its fish."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from fisheries.models import Stock
from fisheries.reading.vocabulary import words
from fisheries.species import SPECIES_WORDS, species_key

ADFG_CODES = {"410": "chinook", "420": "sockeye", "430": "coho", "440": "pink", "450": "chum"}
RUNS = frozenset({"spring", "summer", "fall", "autumn", "winter", "early", "late"})

_SALMON = tuple(dict.fromkeys(SPECIES_WORDS.values()))
_CODES = ADFG_CODES | {"411": "chinook jack", "540": "steelhead"}
_OTHER_SPELLINGS = {
    "red salmon": "sockeye",
    "silver salmon": "coho",
    "dog salmon": "chum",
    "humpies": "pink",
    "humpback salmon": "pink",
    "steelhead trout": "steelhead",
    "dolly": "dolly varden",
    "dollies": "dolly varden",
}
# In a header or a title these may well be something else.
_ONLY_ALONE = {"red": "sockeye", "silver": "coho", "dog": "chum", "dogs": "chum"}
_OTHER_FISH = (
    "arctic char, arctic grayling, atlantic salmon, broad whitefish, brook trout, brown trout, "
    "bull trout, burbot, char, cisco, cutthroat, cutthroat trout, dolly varden, eulachon, "
    "grayling, humpback whitefish, kokanee, lake trout, lamprey, northern pike, pike, pikeminnow, "
    "rainbow, rainbow trout, sea trout, shad, sheefish, sturgeon, sucker, trout, whitefish"
)
_SORTS = {
    spelling: sort
    for sort, spellings in {
        "adult": "adult adults",
        "jack": "jack jacks",
        "minijack": "minijack minijacks",
        "clipped": "clipped clip clips ad adipose adclip adclipped",
        "unclipped": "unclipped unclip",
        "wild": "wild natural",
        "hatchery": "hatchery",
        "total": "total totals all",
        "male": "male males",
        "female": "female females",
    }.items()
    for spelling in spellings.split()
} | {word: word for word in (*RUNS, "large", "medium", "small")}
_PLACE = re.compile(
    r"\b\w+ (salmon )?(river|creek|lake|bay|cove|island|slough|point|falls|fork)\b(?<!salmon river)"
    r"|\bking salmon river\b"
)
_NOT_CLIPPED = re.compile(r"\b(non|not|no) (ad |adipose )?clip\w*|\b(ad|adipose) (intact|present)")


class FishName(NamedTuple):
    """A species as records carry it, and any words that pick out some of its fish."""

    species: str
    sorts: tuple[str, ...] = ()

    def __str__(self) -> str:
        return " ".join(filter(None, (*self.sorts, self.species)))


class FishNames:
    """Knows the salmon, the fish usually counted beside them, and the stocks' own species."""

    def __init__(self, stocks: Iterable[Stock]) -> None:
        known = {name: name for name in _OTHER_FISH.split(", ")} | SPECIES_WORDS
        known |= {f"{name}s": species for name, species in known.items()} | _OTHER_SPELLINGS
        self.of_stocks = list(dict.fromkeys(stock.species_key for stock in stocks))
        # A stock of "silver salmon" carries that name, so "coho" has to give it too.
        own = {known.get(key, key): key for key in self.of_stocks}
        self._known = {name: own.get(species, species) for name, species in known.items()}
        self._known |= {" ".join(words(key)): key for key in self.of_stocks if words(key)}
        longest_first = sorted(self._known, key=len, reverse=True)
        self._pattern = re.compile(rf"\b({'|'.join(map(re.escape, longest_first))})( salmon)?\b")

    @property
    def spellings(self) -> dict[str, str]:
        return self._known

    def choices(self, *more: str) -> dict[str, str]:
        """For a question: the stocks' species, then the other salmon, then any more."""
        known = (*self.of_stocks, *(self._known[species] for species in _SALMON), *more)
        return {species: species.capitalize() for species in known if species}

    def in_cell(self, cell: str) -> FishName | None:
        """Every other word picks out some of the fish. None unless it names one known species."""
        if species_key(cell) in self.of_stocks and cell.lower() == species_key(cell):
            return FishName(species_key(cell))
        code = cell.removesuffix(".0")
        species, rest = self._split(_CODES.get(code) or _ONLY_ALONE.get(cell.lower(), cell))
        rest = [word for word in rest if _CODES.get(word) != species and word != "run"]
        return FishName(species, _sorted(rest)) if species else None

    def in_header(self, text: str) -> tuple[FishName, list[str]]:
        """The name, whose species may be empty, and the header's other words."""
        species, rest = self._split(text)
        sorts = _sorted(word for word in rest if word in _SORTS)
        return FishName(species, sorts), [word for word in rest if word not in _SORTS]

    def in_title(self, title: str) -> FishName | None:
        """A place such as Chum Creek is no species, and only a word beside the species counts."""
        text = _PLACE.sub(" ", " ".join(words(title)))
        name, _ = self.in_header(text)
        found = self._pattern.search(text)
        if not found or not name.species:
            return None
        beside = [*text[: found.start()].split()[-1:], *text[found.end() :].split()[:1]]
        sorts = _sorted(word for word in beside if word in _SORTS)
        of_several = {"adult", "jack"} <= {*name.sorts} or {"wild", "hatchery"} <= {*name.sorts}
        return FishName(name.species, () if of_several else tuple(s for s in sorts if s != "total"))

    def _split(self, text: str) -> tuple[str, list[str]]:
        text = _NOT_CLIPPED.sub("unclipped", " ".join(words(text)))
        named = {self._known[found[1]] for found in self._pattern.finditer(text)}
        if len(named) != 1:
            return "", text.split()
        return named.pop(), self._pattern.sub(" ", text).split()


def _sorted(said: Iterable[str]) -> tuple[str, ...]:
    return tuple(sorted({_SORTS.get(word, word) for word in said}))
