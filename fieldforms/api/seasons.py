from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema, extend_schema_view
from rest_framework import serializers
from rest_framework.generics import ListAPIView

from fieldforms.api.tables import Pages
from fieldforms.models import Season, User


class SeasonSerializer(serializers.ModelSerializer[Season]):
    project = serializers.CharField()
    locked = serializers.BooleanField()
    protocol = serializers.DictField(source="settings")

    class Meta:
        model = Season
        fields = ["slug", "project", "year", "revision", "locked", "protocol"]


@extend_schema_view(get=extend_schema(operation_id="seasons", tags=["seasons"]))
class SeasonsView(ListAPIView[Season]):
    """The seasons of the projects in which you have a role."""

    serializer_class = SeasonSerializer
    pagination_class = Pages

    def get_queryset(self) -> QuerySet[Season]:
        assert isinstance(self.request.user, User)
        return Season.objects.filter(project__in=self.request.user.projects()).select_related(
            "project"
        )
