"""JSON in; JSON or CSV out."""

import io
from collections.abc import Iterable, Mapping, Sequence
from typing import IO, Any, NamedTuple

from rest_framework.exceptions import NotAcceptable
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.parsers import BaseParser
from rest_framework.renderers import BaseRenderer
from rest_framework.request import Request
from rest_framework.utils import json

from api.errors import ApiError, refuse_parameter
from fisheries.canonical_csv import write_table

LARGEST_JSON = 10 * 1024 * 1024


class Sheet(NamedTuple):
    header: Iterable[str]
    rows: Iterable[Sequence[object]]


class CsvRenderer(BaseRenderer):
    media_type = "text/csv"
    format = "csv"

    def render(self, data: Sheet, *_: Any, **__: Any) -> bytes:
        text = io.StringIO()
        write_table(text, *data)
        return text.getvalue().encode()


class JsonParser(BaseParser):
    """Not DRF's own, which is held to Django's 2.5 MB for forms."""

    media_type = "application/json"

    def parse(self, stream: IO[Any], *_: Any, **__: Any) -> Any:
        content = stream.read(LARGEST_JSON + 1)
        if len(content) > LARGEST_JSON:
            raise ApiError(413, "The body is over 10 MB; send it in parts, or upload a file.")
        try:
            return json.loads(content, object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise ApiError(400, f"The body is not JSON ({error}).") from None


class Negotiation(DefaultContentNegotiation):
    """`format` outranks `Accept`, and JSON is the answer to anything else."""

    def select_renderer(
        self, request: Request, renderers: Iterable[BaseRenderer], format_suffix: str | None = None
    ) -> tuple[BaseRenderer, str]:
        by_format: Mapping[str, BaseRenderer] = {each.format: each for each in renderers}
        if wanted := request.query_params.get("format"):
            if wanted not in by_format:
                raise refuse_parameter("format", f"Choose {' or '.join(by_format)}.")
            return by_format[wanted], by_format[wanted].media_type
        try:
            chosen, _ = super().select_renderer(request, by_format.values())
        except NotAcceptable:
            chosen = by_format["json"]
        return chosen, chosen.media_type


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """JSON would keep the last of two values without a word."""
    fields: dict[str, Any] = {}
    for name, value in pairs:
        if name in fields:
            raise ApiError(400, f'One object gives "{name}" twice.')
        fields[name] = value
    return fields
