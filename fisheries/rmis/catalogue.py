"""The tag codes in a set of files, grouped so that a stock's own are easy to pick."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from fisheries.rmis import codes
from fisheries.rmis.files import Files, Line, tag_code


@dataclass(frozen=True)
class Code:
    code: str
    brood_year: str
    recoveries: int


@dataclass(frozen=True)
class Group:
    """Codes of one species and stock, reared in one place."""

    name: str
    codes: list[Code]

    @property
    def recoveries(self) -> int:
        return sum(code.recoveries for code in self.codes)

    @property
    def broods(self) -> str:
        years = sorted({code.brood_year for code in self.codes if code.brood_year})
        return "–".join(dict.fromkeys(years[:1] + years[-1:]))


def parse_codes(text: str) -> set[str]:
    """Codes as typed or pasted: apart by commas or spaces, perhaps written 04-38-03."""
    return {tag_code(re.sub(r"[-/]", "", word)) for word in re.split(r"[\s,;]+", text)} - {""}


def catalogue(files: Files) -> list[Group]:
    """Groups with the most recoveries first. A code without a release record stands alone."""
    recovered = Counter(
        line.tag_code("tag_code")
        for line in files.recoveries
        if line.code("tag_status") == codes.DECODED
    )
    groups: dict[str, list[Code]] = {}
    releases = releases_by_code(files)
    for code, line in sorted(releases.items()):
        entry = Code(code, line.text("brood_year"), recovered[code])
        groups.setdefault(_group_name(line), []).append(entry)
    for code in sorted(recovered.keys() - releases.keys() - {""}):
        groups[f"Code {code} (no release record)"] = [Code(code, "", recovered[code])]
    found = [Group(name, members) for name, members in groups.items()]
    return sorted(found, key=lambda group: (-group.recoveries, group.name))


def matching(groups: Iterable[Group], words: str) -> list[Group]:
    """The groups whose name holds every word, or that have the word as a code."""
    wanted = words.casefold().split()
    return [
        group
        for group in groups
        if all(
            word in group.name.casefold() or any(c.code == tag_code(word) for c in group.codes)
            for word in wanted
        )
    ]


def releases_by_code(files: Files) -> dict[str, Line]:
    """Tagged releases only: the identifier of an untagged one begins with "!"."""
    lines = sorted(files.releases, key=lambda line: line.text("submission_date"))
    by_code = {line.tag_code("tag_code_or_release_id"): line for line in lines}
    return {code: line for code, line in by_code.items() if code and not code.startswith("!")}


def _group_name(line: Line) -> str:
    stock, hatchery, release = (
        " ".join((line.text(f"{of}_location_name") or line.location(f"{of}_location_code")).split())
        for of in ("stock", "hatchery", "release")
    )
    reared = "wild" if line.code("rearing_type") == "W" else hatchery
    about = [codes.SPECIES.get(line.code("species"), "").capitalize(), line.text("release_agency")]
    name = ", ".join(filter(None, [stock or release, reared])) or "Unnamed"
    return f"{name} ({', '.join(filter(None, about))})" if any(about) else name
