"""Stocks."""

from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api.access import refuse_unless_something_is_public, stock_for
from api.areas import AreaSiteSerializer
from api.base import Endpoint, PageQuery, page_of, sheet
from estimates.analysis import all_analyses
from fisheries.access import stocks_for
from fisheries.models import Goal, Role, SiteRole, Stock, prefetch_sites
from publishing.models import PublishedResult

COLUMNS = ["id", "slug", "name", "species", "timezone", "weeks", "projects", "public", "simulated"]
COLUMNS += ["credit", "area"]
OWN = COLUMNS[:-1]


class StockQuery(PageQuery):
    species = serializers.CharField(required=False, help_text="Such as chinook.")
    area = serializers.SlugField(required=False, help_text="Only this area's stocks.")


class StockSerializer(serializers.ModelSerializer[Stock]):
    area: Any = serializers.SlugRelatedField("slug", read_only=True)

    class Meta:
        model = Stock
        fields = COLUMNS
        read_only_fields = OWN


class SiteSerializer(AreaSiteSerializer):
    roles = serializers.ListField(child=serializers.ChoiceField(SiteRole.choices), read_only=True)
    unit = serializers.CharField(read_only=True, help_text="The stock group its fish belong to.")
    upstream = serializers.BooleanField(
        read_only=True, help_text="Fish taken here had already been counted or marked."
    )
    mixed = serializers.BooleanField(
        read_only=True, help_text="Other stocks of the species are counted or caught here too."
    )

    class Meta(AreaSiteSerializer.Meta):
        fields = ["slug", "name", "roles", "gear", "party", "unit", "upstream", "mixed", "part_of"]


class GoalSerializer(serializers.ModelSerializer[Goal]):
    site: Any = serializers.SlugRelatedField(
        "slug", read_only=True, allow_null=True, help_text="Its river. Null for the whole stock."
    )

    class Meta:
        model = Goal
        read_only_fields = ["from_year", "lower", "upper", "point"]
        fields = [*read_only_fields, "site"]
        validators: list[Any] = []


class StockDetailSerializer(StockSerializer):
    size_classes = serializers.DictField(
        child=serializers.FloatField(), help_text="The smallest length in each, in millimetres."
    )
    manages = serializers.CharField(help_text='"unclipped", or empty for all its fish.')
    sites = SiteSerializer(many=True, source="site_list")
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
        read_only_fields = [*OWN, "managed_size_class", "season", "season_named_for"]
        fields = [
            *read_only_fields,
            "manages",
            "area",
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
        asked, stocks = self.parameters(StockQuery), stocks_for(request.user).select_related("area")
        if "species" in asked:
            stocks = stocks.filter(species__iexact=asked["species"])
        if "area" in asked:
            stocks = stocks.filter(area__slug=asked["area"])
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
        prefetch_sites([stock])
        data: Any = StockDetailSerializer(stock, context={"role": role}).data
        return Response(sheet([data], COLUMNS) if self.wants_csv else data)
