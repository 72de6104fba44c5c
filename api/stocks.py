"""Stocks."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.access import refuse_unless_something_is_public, stock_for
from api.base import Endpoint, PageQuery, page_of, sheet
from estimates.analysis import all_analyses
from fisheries.access import stocks_for
from fisheries.models import Goal, Role, Site, Stock
from publishing.models import PublishedResult

COLUMNS = ["id", "slug", "name", "species", "timezone", "weeks", "projects", "public", "simulated"]
COLUMNS += ["credit"]


class StockQuery(PageQuery):
    species = serializers.CharField(required=False, help_text="Such as chinook.")


class StockSerializer(serializers.ModelSerializer[Stock]):
    class Meta:
        model = Stock
        fields = read_only_fields = COLUMNS


class SiteSerializer(serializers.ModelSerializer[Site]):
    class Meta:
        model = Site
        fields = read_only_fields = ["slug", "name", "roles", "gear", "party", "unit", "upstream"]


class GoalSerializer(serializers.ModelSerializer[Goal]):
    class Meta:
        model = Goal
        fields = read_only_fields = ["from_year", "lower", "upper", "point"]


class StockDetailSerializer(StockSerializer):
    size_classes = serializers.DictField(
        child=serializers.FloatField(), help_text="The smallest length in each, in millimetres."
    )
    sites = SiteSerializer(many=True)
    goals = GoalSerializer(many=True)
    role = serializers.SerializerMethodField(help_text="Yours: viewer, crew, manager or admin.")
    analyses = serializers.SerializerMethodField(
        help_text="Those that it has data for; for a viewer, those that have been published."
    )
    seasons = serializers.SerializerMethodField(
        help_text="The years with records, by record kind. Empty for a viewer."
    )

    class Meta:
        model = Stock
        read_only_fields = [*COLUMNS, "managed_size_class"]
        fields = [
            *read_only_fields,
            "size_classes",
            "sites",
            "goals",
            "role",
            "analyses",
            "seasons",
        ]

    def get_role(self, stock: Stock) -> str:
        return Role(self.context["role"]).name.lower()

    def get_analyses(self, stock: Stock) -> list[str]:
        if self.context["role"] == Role.VIEWER:
            results = PublishedResult.objects.filter(publication__stock=stock).order_by("analysis")
            return list(results.values_list("analysis", flat=True).distinct())
        sites = stock.site_list()
        return [name for name, each in all_analyses().items() if each.applies_to(stock, sites)]

    def get_seasons(self, stock: Stock) -> dict[str, list[int]]:
        return {} if self.context["role"] == Role.VIEWER else stock.seasons


class Stocks(Endpoint):
    @extend_schema(
        operation_id="list_stocks",
        summary="The stocks that you may see",
        parameters=[StockQuery],
        responses=page_of(StockSerializer),
    )
    def get(self, request: Request) -> Response:
        refuse_unless_something_is_public(request)
        asked, stocks = self.parameters(StockQuery), stocks_for(request.user)
        if "species" in asked:
            stocks = stocks.filter(species__iexact=asked["species"])
        return self.listing(stocks, asked, StockSerializer().to_representation, COLUMNS)


class OneStock(Endpoint):
    @extend_schema(
        operation_id="get_stock",
        summary="A stock with its sites and goals",
        responses=StockDetailSerializer,
    )
    def get(self, request: Request, slug: str) -> Response:
        stock, role = stock_for(request, slug, Role.VIEWER)
        self.parameters()
        data: Any = StockDetailSerializer(stock, context={"role": role}).data
        return Response(sheet([data], COLUMNS) if self.wants_csv else data)
