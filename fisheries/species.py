"""Telling that two names stand for one species."""

import re
from functools import lru_cache

# Records carry the key that these give, so a new word needs a migration of the keys it changes.
_SPECIES = {
    "chinook": ("chinook", "king", "kings", "chin"),
    "sockeye": ("sockeye", "reds", "sock"),
    "coho": ("coho", "silvers"),
    "pink": ("pink", "pinks", "humpy"),
    "chum": ("chum", "chums", "keta"),
    "steelhead": ("steelhead",),
}
SPECIES_WORDS = {word: species for species, names in _SPECIES.items() for word in names}
# These words name a species only by themselves or before "salmon": a Red River has Chinook.
WHOLE_NAMES = {"red": "sockeye", "silver": "coho", "dog": "chum", "humpback": "pink"}
LONGEST_NAME = 40


@lru_cache
def species_key(name: str) -> str:
    """What records of the species carry: "King salmon" and "Spring Chinook" give "chinook"."""
    named = {SPECIES_WORDS[word] for word in _words(name) if word in SPECIES_WORDS}
    if len(named) == 1:
        return named.pop()
    plain = " ".join(name.lower().split())[:LONGEST_NAME]
    return WHOLE_NAMES.get(plain.removesuffix(" salmon"), plain)


def says_more_than_species(name: str) -> bool:
    """As "Chinook jacks" does, whose fish its key would add to the adults."""
    others = set(_words(name)) - {*SPECIES_WORDS, *WHOLE_NAMES, "salmon", "trout"}
    return species_key(name) in _SPECIES and bool(others)


def _words(name: str) -> list[str]:
    return re.findall(r"[^\W_]+", name.casefold())
