"""The route that lists seasons."""

from django.db.models import F
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fieldforms.api.pagination import PageQuery, PageSerializer, paginate
from fieldforms.models import Season, User


class SeasonSerializer(serializers.ModelSerializer[Season]):
    project = serializers.CharField()
    locked = serializers.BooleanField()
    protocol = serializers.DictField(source="settings")

    class Meta:
        model = Season
        fields = ["slug", "project", "year", "revision", "locked", "protocol"]


class PaginatedSeasonListSerializer(PageSerializer):
    results = SeasonSerializer(many=True)


class SeasonsView(APIView):
    @extend_schema(
        operation_id="seasons",
        tags=["seasons"],
        parameters=[PageQuery],
        responses=PaginatedSeasonListSerializer,
    )
    def get(self, request: Request) -> Response:
        """List the seasons of the projects in which you have a role."""
        assert isinstance(request.user, User)
        seasons = (
            Season.objects.filter(project__in=request.user.projects())
            .select_related("project")
            .annotate(project_name=F("project__name"))
            .order_by("project_name", "-year", "slug")
        )
        page = paginate(seasons, request, PageQuery.parse(request))
        return Response(page | {"results": SeasonSerializer(page["results"], many=True).data})
