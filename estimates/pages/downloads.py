"""A Result as a file: its rows in full, or its page's tables as they are printed."""

import re
from collections.abc import Iterator, Sequence

from django.http import Http404, HttpResponse, JsonResponse
from django.utils.http import content_disposition_header

from estimates.report import Section, Table
from estimates.results import Result
from fisheries import workbook
from fisheries.canonical_csv import write_table


def download(result: Result, sections: Sequence[Section], extension: str) -> HttpResponse:
    if extension == "json":
        response: HttpResponse = JsonResponse(result.as_dict(), json_dumps_params={"indent": 1})
    elif extension == "csv":
        response = HttpResponse(content_type="text/csv; charset=utf-8")
        write_table(response, *result.table())
    elif extension == "xlsx":
        content = workbook.write_workbook(_sheets(result, sections))
        response = HttpResponse(content, content_type=workbook.CONTENT_TYPE)
    else:
        raise Http404
    parts = (result.stock, result.analysis, result.as_of or result.year)
    name = "-".join(str(part) for part in parts if part)
    response["Content-Disposition"] = content_disposition_header(True, f"{name}.{extension}") or ""
    return response


def _sheets(result: Result, sections: Sequence[Section]) -> Iterator[workbook.Sheet]:
    for section in sections:
        for table in (block for block in section.blocks if isinstance(block, Table)):
            rows = [
                [*row[: table.text_columns], *map(_figure, row[table.text_columns :])]
                for row in (*table.rows, table.total)
            ]
            yield workbook.Sheet(table.caption or section.title, table.header, rows)
    yield workbook.Sheet("All figures", *result.table())
    yield workbook.Sheet("Notes", ["Notes"], [[note] for note in result.notes])


def _figure(text: str) -> str | float:
    number = text.replace(",", "").replace("−", "-")
    return float(number) if re.fullmatch(r"-?\d+(\.\d+)?", number) else text
