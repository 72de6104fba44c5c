# ruff: noqa: N999  (the command is named for a keyword)
import gc
from argparse import ArgumentParser
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError

from fisheries.kinds import KINDS
from fisheries.management.arguments import content_of, pairs, stock_named
from fisheries.reading.errors import UnreadableError
from fisheries.reading.findings import Remark, in_words, quoted
from fisheries.uploads import service
from fisheries.uploads.outcomes import Outcome
from fisheries.uploads.reports import report

MOST_LISTED = 50


class Command(BaseCommand):
    help = "Import a file of records. All of it is stored, or none."
    requires_system_checks = []  # they would load every page and analysis

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("stock")
        parser.add_argument("kind", help=f"{', '.join(KINDS)}; or auto, to go by the headers")
        parser.add_argument("file", type=Path, help="CSV, TSV, xlsx, xls, ods or fish-count JSON")
        parser.add_argument("--site", default="", help="for rows that name no site")
        parser.add_argument("--year", default="", help="for rows that name no year")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="FIELD=HEADER",
            help="read that column as this field; FIELD=none reads none",
        )
        parser.add_argument(
            "--answer",
            action="append",
            default=[],
            metavar="QUESTION=ANSWER",
            help="settle a question that the file leaves open",
        )
        parser.add_argument(
            "--add",
            action="store_true",
            help="these are further fish or sets, however like the stored ones",
        )
        parser.add_argument(
            "--leave-out-wrong", action="store_true", help="store the rows that are not wrong"
        )
        parser.add_argument("--dry-run", action="store_true", help="show, and store nothing")

    def handle(self, *args: str, **options: Any) -> None:
        stock = stock_named(options["stock"])
        path, leave_out = options["file"], options["leave_out_wrong"]
        name = path.name.encode(errors="replace").decode()
        gc.disable()  # a big file is millions of objects, none of them garbage until the end
        try:
            sending = service.Sending(stock, content_of(path), name, answers=_answers(options))
            dry = options["dry_run"]
            outcome = service.preview(sending) if dry else service.send(sending, leave_out)
        except UnreadableError as error:
            raise CommandError(str(error)) from None
        finally:
            gc.freeze()
            gc.enable()
        if outcome.questions:
            raise CommandError(" ".join(q.for_command_line() for q in outcome.questions))
        for line in _account(outcome):
            self.stdout.write(line)
        if refusal := outcome.refusal(leave_out):
            if outcome.plan.steps:
                self.stdout.write("Nothing was stored. --leave-out-wrong stores the other rows.")
            raise CommandError(refusal)
        done = outcome.upload
        self.stdout.write(
            f"Stored as upload {done.pk}." if done else "Dry run: nothing was stored."
        )


def _answers(options: dict[str, Any]) -> dict[str, str]:
    answers = {"site": options["site"], "year": options["year"]}
    answers["kind"] = "" if options["kind"] == "auto" else options["kind"]
    answers[service.ADDS] = "yes" if options["add"] else ""
    columns = pairs("--column", options["column"])
    answers |= {f"column:{field}": header.strip() for field, header in columns.items()}
    return answers | pairs("--answer", options["answer"])


def _account(outcome: Outcome) -> Iterator[str]:
    findings = outcome.findings
    yield f"Read as {outcome.reading.form}."
    yield f"Columns: {'; '.join(f'{h} as {label}' for h, label in findings.columns.items())}."
    if findings.unused:
        yield f"Not used: {in_words([quoted(header) for header in findings.unused])}."
    yield from findings.notes
    yield from (f"Warning: {warning}" for warning in findings.warnings)
    yield from _listed("Doubtful", findings.doubts)
    yield from _listed("Wrong", findings.wrong)
    for records in report(outcome)["records"]:
        span = " to ".join(dict.fromkeys((records["first"], records["last"])))
        totals = "".join(f", {total['column']} {total['total']:,}" for total in records["totals"])
        counts = ", ".join(f"{count:,} {action}" for action, count in records["counts"].items())
        yield f"{records['label']}, {span}{totals}: {counts}."


def _listed(label: str, remarks: list[Remark]) -> Iterator[str]:
    yield from (f"{label}: {remark}" for remark in remarks[:MOST_LISTED])
    if len(remarks) > MOST_LISTED:
        yield f"{label}: {len(remarks) - MOST_LISTED:,} more."
