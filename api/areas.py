"""Areas. Their records and uploads are read and sent as a stock's are."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from api import publications, records, uploads
from api.access import area_for, signed_in_or_refuse
from api.base import Endpoint, PageQuery, page_of, sheet
from fisheries.access import areas_for
from fisheries.models import Area, Role, Site
from publishing.models import Publication

COLUMNS = ["id", "slug", "name", "timezone", "weeks"]


class AreaSerializer(serializers.ModelSerializer[Area]):
    stocks: Any = serializers.SlugRelatedField("slug", many=True, read_only=True)

    class Meta:
        model = Area
        fields = [*COLUMNS, "stocks"]
        read_only_fields = COLUMNS


class AreaSiteSerializer(serializers.ModelSerializer[Site]):
    part_of: Any = serializers.SlugRelatedField(
        "slug", read_only=True, allow_null=True, help_text="The site that this is a stratum of."
    )

    class Meta:
        model = Site
        read_only_fields = ["slug", "name", "gear", "party"]
        fields = [*read_only_fields, "part_of"]


class AreaDetailSerializer(AreaSerializer):
    sites = AreaSiteSerializer(many=True)
    role = serializers.SerializerMethodField(help_text="Yours: viewer, crew, manager or admin.")
    seasons = serializers.SerializerMethodField(
        help_text="The calendar years with records, by record kind. Empty for a viewer."
    )

    class Meta(AreaSerializer.Meta):
        fields = [*AreaSerializer.Meta.fields, "sites", "role", "seasons"]

    def get_role(self, area: Area) -> str:
        return Role(self.context["role"]).name.lower()

    def get_seasons(self, area: Area) -> dict[str, list[int]]:
        return {} if self.context["role"] == Role.VIEWER else area.seasons


class Areas(Endpoint):
    @extend_schema(
        operation_id="list_areas",
        summary="The areas in which you have a role",
        parameters=[PageQuery],
        responses=page_of(AreaSerializer),
    )
    def get(self, request: Request) -> Response:
        signed_in_or_refuse(request)
        areas = areas_for(request.user).prefetch_related("stocks")
        describe = AreaSerializer().to_representation
        return self.listing(areas, self.parameters(PageQuery), describe, COLUMNS)


class OneArea(Endpoint):
    @extend_schema(
        operation_id="get_area",
        summary="An area with its sites and stocks",
        responses=AreaDetailSerializer,
    )
    def get(self, request: Request, slug: str) -> Response:
        area, role = area_for(request, slug, Role.VIEWER)
        self.parameters()
        data: Any = AreaDetailSerializer(area, context={"role": role}).data
        return Response(sheet([data], COLUMNS) if self.wants_csv else data)


class AreaRecords(records.Records):
    of_area = True


@extend_schema_view(
    get=extend_schema(operation_id="list_area_uploads"),
    post=extend_schema(operation_id="send_area_file"),
)
class AreaUploads(uploads.Uploads):
    of_area = True


class AreaPublications(publications.PublicationList):
    @extend_schema(
        operation_id="list_area_publications",
        tags=["publications"],
        summary="Publications of an area's stocks",
        parameters=[publications.PublicationQuery],
        responses=publications.PAGE,
    )
    def get(self, request: Request, slug: str) -> Response:
        area, _ = area_for(request, slug, Role.VIEWER)
        return self.publications(Publication.objects.filter(stock__area=area))
