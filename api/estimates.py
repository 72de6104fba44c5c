"""Estimates: working ones for crew and managers, published ones for viewers."""

import json
from dataclasses import asdict
from typing import Any

from django import forms
from drf_spectacular.utils import (
    OpenApiParameter,
    OpenApiResponse,
    extend_schema,
    extend_schema_view,
)
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.access import stock_for
from api.base import Endpoint, Query, year_field
from api.errors import ApiError, ErrorSerializer, Problem
from api.results import PublicationSerializer, ResultSerializer, result_sheet
from estimates import shelf
from estimates.analysis import Analysis, all_analyses
from estimates.options import FlagField, ListField, SettingsError, form_class
from estimates.questions import Question
from estimates.results import plain
from fisheries.models import Role, Stock
from publishing.published import newest_result

BUSY_SECONDS = 60


class EstimateQuery(Query):
    year = year_field("The season. Default: the newest.")
    as_of = serializers.DateField(
        required=False,
        help_text="Use only what was known by this date; if published, the last one up to it.",
    )
    published = serializers.BooleanField(
        default=False, help_text="The published Result, which is all that a viewer gets."
    )


class EstimateSerializer(ResultSerializer):
    publication = PublicationSerializer(
        required=False, help_text="Only in a published Result, whose first row is then `issued`."
    )


class WaitingSerializer(serializers.Serializer[Any]):
    status = serializers.ChoiceField(["computing"])
    message = serializers.CharField()


class Estimates(Endpoint):
    def get(self, request: Request, slug: str, analysis: str) -> Response:
        stock, role = stock_for(request, slug, Role.VIEWER)
        if not (wanted := all_analyses().get(analysis)):
            raise ApiError(404, f'There is no analysis "{analysis}" ({", ".join(all_analyses())}).')
        given = self.given()
        choice = EstimateQuery(data={"published": given.pop("published", "") or False})
        choice.is_valid(raise_exception=True)
        try:
            question = Question.parse(wanted, given)
        except SettingsError as error:
            cause = str(error)
            named = (name for name in given if cause.startswith((f"{name}=", f'"{name}"')))
            raise ApiError(400, cause, [Problem(cause, next(named, None))]) from None
        if role == Role.VIEWER or choice.validated_data["published"]:
            if question.settings.as_text():  # generated clients send every default
                raise ApiError(400, "A published Result keeps its settings; leave them out.")
            return self._published(stock, wanted, question)
        return self._working(stock, wanted, question)

    def _published(self, stock: Stock, analysis: Analysis[Any], question: Question) -> Response:
        found = newest_result(stock, analysis.name, question.year, question.as_of)
        if found is None:
            when = f" for {question.as_of or question.year}" * bool(question.as_of or question.year)
            raise ApiError(404, f"No {analysis.name} of {stock.slug} has been published{when}.")
        if self.wants_csv:
            return Response(result_sheet(found.result, stock, found.publication))
        about = PublicationSerializer(found.publication).data
        return Response(json.loads(found.released) | {"publication": about})

    def _working(self, stock: Stock, analysis: Analysis[Any], question: Question) -> Response:
        try:
            estimate = shelf.fetch(
                stock, analysis, question.year, question.as_of, question.settings
            )
        except shelf.BusyError as error:
            raise ApiError(429, str(error), wait=BUSY_SECONDS) from None
        # An old Result is not given out when nothing is on its way to replace it.
        if estimate.failure and not estimate.waiting:
            raise ApiError(500, "The computation failed. A manager can retry it on the Jobs page.")
        again = {"Retry-After": "1"} if estimate.stale else {}
        if self.wants_csv and estimate.result:
            return Response(result_sheet(estimate.result, stock), headers=again)
        if estimate.answer:
            return Response(json.loads(estimate.answer) | {"stale": estimate.stale}, headers=again)
        if estimate.waiting:
            waiting = {"status": "computing", "message": "Ask again in a second."}
            return Response(waiting, status=202, headers=again)
        raise ApiError(422, estimate.refusal)


def documented(analysis: Analysis[Any]) -> type[Estimates]:
    """The route as it is for one analysis, for the schema."""
    fields, defaults = form_class(analysis.settings).base_fields, asdict(analysis.settings())
    settings = [_parameter(name, field, defaults[name]) for name, field in fields.items()]
    reading = extend_schema(
        operation_id=f"get_{analysis.name.replace('-', '_')}",
        tags=["estimates"],
        summary=analysis.label,
        description=analysis.description,
        parameters=[EstimateQuery, *settings],
        responses={
            200: OpenApiResponse(EstimateSerializer, "The newest Result."),
            202: OpenApiResponse(WaitingSerializer, "The first is being computed."),
            422: OpenApiResponse(ErrorSerializer, "The data allow no estimate; it says why."),
        },
    )
    return extend_schema_view(get=reading)(type("Estimates", (Estimates,), {}))


def _parameter(name: str, field: forms.Field, default: object) -> OpenApiParameter:
    schema = _schema_of(field) | ({} if default in (None, "", ()) else {"default": plain(default)})
    words = f"{field.label}. {field.help_text}".strip()
    commas = {"style": "form", "explode": False} if isinstance(field, ListField) else {}
    return OpenApiParameter(name, schema, description=words, **commas)  # type: ignore[arg-type]


def _schema_of(field: forms.Field) -> dict[str, Any]:
    match field:
        case ListField():
            return {"type": "array", "items": _schema_of(field.item), "maxItems": field.most}
        case FlagField():
            return {"type": "boolean"}
        case forms.ChoiceField():
            return {"type": "string", "enum": [value for value, _ in field.widget.choices if value]}
        case forms.DateField():
            return {"type": "string", "format": "date"}
        case forms.IntegerField():
            limits = {"minimum": field.min_value, "maximum": field.max_value}
            number = {"type": "number" if isinstance(field, forms.FloatField) else "integer"}
            return number | {key: limit for key, limit in limits.items() if limit is not None}
    return {"type": "string"}
