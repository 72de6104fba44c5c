from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from fisheries.management.arguments import content_of, stock_named
from fisheries.reading.errors import UnreadableError
from fisheries.rmis import importing
from fisheries.rmis.catalogue import Group, catalogue, matching, parse_codes
from fisheries.rmis.files import Files, read_files
from fisheries.rmis.translation import stored_codes
from fisheries.store import RefusedError


class Command(BaseCommand):
    help = (
        "Import coded-wire tag releases, recoveries and catch/sample records from RMIS files. "
        "Without --code or --match, the codes are those of the stock's stored releases."
    )

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("stock")
        parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
        parser.add_argument(
            "--code", action="append", default=[], help="a tag code, or several apart by commas"
        )
        parser.add_argument(
            "--match",
            action="append",
            default=[],
            metavar="WORDS",
            help="every code whose stock, hatchery, species or agency holds these words",
        )
        parser.add_argument("--list", action="store_true", help="show the files' codes, and stop")
        parser.add_argument("--dry-run", action="store_true", help="show, and store nothing")

    def handle(self, *args: str, **options: Any) -> None:
        stock = stock_named(options["stock"])
        try:
            contents = [(path.name, content_of(path)) for path in options["files"]]
            files = read_files(contents)
            groups = _groups(files, options["match"])
            if options["list"]:
                self.stdout.write("\n".join(_listing(groups or catalogue(files))))
                return
            chosen = parse_codes(" ".join(options["code"]))
            chosen |= {code.code for group in groups for code in group.codes}
            if not (chosen := chosen or stored_codes(stock)):
                raise CommandError("Name the stock's tag codes with --code or --match; see --list.")
            if options["dry_run"]:
                outcome = importing.preview(stock, files, chosen, None)
            else:
                source = ", ".join(name for name, _ in contents).encode(errors="replace").decode()
                outcome = importing.commit(stock, files, chosen, None, source)
        except (UnreadableError, RefusedError) as error:
            raise CommandError(str(error)) from None
        for group in groups:
            self.stdout.write(f"Matched: {group.name}")
        self.stdout.write("\n".join(_account(outcome)))
        if outcome.plan.problems:
            raise CommandError(str(RefusedError(outcome.plan.problems)))
        done = outcome.upload
        self.stdout.write(
            f"Stored as upload {done.pk}." if done else "Dry run: nothing was stored."
        )


def _groups(files: Files, searches: list[str]) -> list[Group]:
    everything = catalogue(files) if searches else []
    groups: dict[str, Group] = {}
    for words in searches:
        if not words.strip() or not (found := matching(everything, words)):
            raise CommandError(f'No release in these files matches "{words}"; see --list.')
        groups |= {group.name: group for group in found}
    return list(groups.values())


def _listing(groups: list[Group]) -> Iterator[str]:
    if not groups:
        yield "These files name no tag codes."
    for group in groups:
        broods = f", broods {group.broods}" if group.broods else ""
        yield f"{group.name}{broods}; recoveries: {group.recoveries:,}"
        yield f"    {' '.join(code.code for code in group.codes)}"


def _account(outcome: importing.Outcome) -> Iterator[str]:
    for site in outcome.translation.sites:
        yield f"New site: {site.slug} ({site.name}; {', '.join(site.roles) or 'no role'})"
    for found in outcome.translation.expansions:
        ours, theirs = ("none" if n is None else f"{n:,.2f}" for n in (found.ours, found.theirs))
        figures = f"{found.tags:,} found, expanded {ours}, in the file {theirs}"
        yield f"{found.site}, {found.when}: {figures}. {found.verdict}."
    yield from outcome.notes
    for label, counts in outcome.counts.items():
        yield f"{label}: {', '.join(f'{count:,} {action}' for action, count in counts.items())}."
