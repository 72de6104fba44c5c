"""Estimates: working ones for crew and managers, published ones for viewers."""

import json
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
from api.errors import ApiError, ErrorSerializer
from api.results import PublicationSerializer, ResultSerializer, result_sheet
from estimates import shelf
from estimates.analysis import Analysis, all_analyses
from estimates.options import SettingsError, form_class
from estimates.questions import Question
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
            raise ApiError(400, str(error)) from None
        if role == Role.VIEWER or choice.validated_data["published"]:
            if any(value for name, value in given.items() if name not in ("year", "as_of")):
                raise ApiError(400, "A published Result keeps its settings; leave them out.")
            return self._published(stock, wanted, question)
        return self._working(stock, wanted, question)

    def _published(self, stock: Stock, analysis: Analysis[Any], question: Question) -> Response:
        found = newest_result(stock, analysis.name, question.year, question.as_of)
        if found is None:
            when = f" for {question.as_of or question.year}" * bool(question.as_of or question.year)
            raise ApiError(404, f"No {analysis.name} of {stock.slug} has been published{when}.")
        if self.wants_csv:
            return Response(result_sheet(found.result, found.publication))
        about = PublicationSerializer(found.publication).data
        return Response(json.loads(found.released) | {"publication": about})

    def _working(self, stock: Stock, analysis: Analysis[Any], question: Question) -> Response:
        try:
            estimate = shelf.fetch(
                stock, analysis, question.year, question.as_of, question.settings
            )
        except shelf.BusyError as error:
            raise ApiError(429, str(error), wait=BUSY_SECONDS) from None
        if self.wants_csv and estimate.result:
            return Response(result_sheet(estimate.result, None))
        if estimate.answer:
            return Response(json.loads(estimate.answer) | {"stale": estimate.stale})
        if estimate.waiting:
            waiting = {"status": "computing", "message": "Ask again in a second."}
            return Response(waiting, status=202, headers={"Retry-After": "1"})
        if estimate.failure:
            raise ApiError(500, "The computation failed. A manager can retry it on the Jobs page.")
        raise ApiError(422, estimate.refusal)


def documented(analysis: Analysis[Any]) -> type[Estimates]:
    """The route as it is for one analysis, for the schema."""
    fields = form_class(analysis.settings).base_fields
    settings = [_parameter(n, f) for n, f in fields.items() if n not in EstimateQuery().fields]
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


def _parameter(name: str, field: forms.Field) -> OpenApiParameter:
    schema: dict[str, Any] = {"type": "string"}
    usual = field.widget.attrs.get("placeholder")
    if isinstance(field, forms.IntegerField):
        limits = {"minimum": field.min_value, "maximum": field.max_value}
        schema = {"type": "number" if isinstance(field, forms.FloatField) else "integer"}
        schema |= {key: limit for key, limit in limits.items() if limit is not None}
    elif isinstance(field, forms.DateField):
        schema["format"] = "date"
    elif isinstance(field, forms.ChoiceField):
        (_, first), *others = list(field.choices)  # type: ignore[arg-type]
        usual = first.removesuffix(" (usual)") if first != "automatic" else ""
        schema["enum"] = [*filter(None, [usual]), *(value for value, _ in others)]
        if sorted(schema["enum"]) == ["false", "true"]:
            schema = {"type": "boolean"}
    words = [f"{field.label}.", field.help_text, usual and f"Default: {usual}."]
    return OpenApiParameter(name, schema, description=" ".join(map(str, filter(None, words))))
