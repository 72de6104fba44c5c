import json
from collections.abc import Sequence
from datetime import date
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from estimates.analysis import all_analyses
from estimates.core.errors import CannotEstimateError
from estimates.loading import read_inputs
from estimates.options import SettingsError, parse
from estimates.questions import check_moment
from estimates.results import By, Result
from fisheries.canonical_csv import write_table
from fisheries.management.arguments import pairs, stock_named


class Command(BaseCommand):
    help = "Run an analysis on a stock's stored records and print its Result."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("stock")
        parser.add_argument("analysis")
        parser.add_argument("--year", type=int, help="default: every season that has data")
        parser.add_argument("--as-of", metavar="DATE", help="use only what was known by this date")
        parser.add_argument("--set", action="append", default=[], metavar="KEY=VALUE")
        parser.add_argument("--format", choices=["table", "json", "csv"], default="table")

    def handle(self, *args: Any, **options: Any) -> None:
        stock, name = stock_named(options["stock"]), options["analysis"]
        if not (analysis := all_analyses().get(name)):
            raise CommandError(f'There is no analysis "{name}" ({", ".join(all_analyses())}).')
        try:
            as_of = options["as_of"] and date.fromisoformat(options["as_of"])
        except ValueError:
            raise CommandError("--as-of takes a date such as 2026-07-05.") from None
        try:
            check_moment(options["year"], as_of, stock.calendar)
            settings = parse(analysis.settings, pairs("--set", options["set"]))
            inputs, _ = read_inputs(stock.pk, analysis, options["year"], as_of)
            result = analysis.run(inputs, settings)
        except (CannotEstimateError, SettingsError) as refusal:
            raise CommandError(str(refusal)) from None
        if options["format"] == "json":
            self.stdout.write(json.dumps(result.as_dict(), indent=1))
        elif options["format"] == "csv":
            write_table(self.stdout, *result.table())
            for note in result.notes:
                self.stderr.write(note, style_func=str)
        else:
            self.stdout.write(_for_reading(result))


def _for_reading(result: Result) -> str:
    moment = f"as of {result.as_of}" if result.as_of else result.year
    title = ", ".join(str(part) for part in (result.stock, result.analysis, moment) if part)
    rows = [
        [r.quantity, _groups(r.by), *map(_figure, (r.estimate, r.se, r.lower, r.upper, r.level))]
        for r in result.rows
    ]
    tests = [[t.name, _groups(t.by), *map(_figure, (t.statistic, t.df, t.p))] for t in result.tests]
    parts = [
        title,
        _aligned(["quantity", "by", "estimate", "se", "lower", "upper", "level"], rows),
        _aligned(["test", "by", "statistic", "df", "p"], tests),
        "\n".join(result.notes),
    ]
    return "\n\n".join(filter(None, parts))


def _groups(by: By) -> str:
    return " ".join(f"{name}={value}" for name, value in by.items())


def _figure(number: float | None) -> str:
    if number is None:
        return ""
    whole = abs(number) >= 1000 or float(number).is_integer()
    return f"{number:,.0f}" if whole else f"{number:.4g}"


def _aligned(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    widths = [max(map(len, column)) for column in zip(header, *rows, strict=True)]
    lines = (
        "  ".join(c.ljust(widths[i]) if i < 2 else c.rjust(widths[i]) for i, c in enumerate(row))
        for row in (header, *rows)
    )
    return "\n".join(line.rstrip() for line in lines) if rows else ""
