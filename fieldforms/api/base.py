from typing import Any

from django.shortcuts import get_object_or_404
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from fieldforms.access import Permission, require_role
from fieldforms.models import Role, Season, User


class SeasonAPIView(APIView):
    """Base view for a route under /api/v1/seasons/{slug}/.

    It loads the season, and checks that the user's role meets `need`.
    """

    permission = Permission.READ
    season: Season
    user: User
    role: Role

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        super().initial(request, *args, **kwargs)
        assert isinstance(request.user, User)
        self.user = request.user
        self.season = get_object_or_404(
            Season.objects.select_related("project"), slug=kwargs["slug"]
        )
        self.role = require_role(self.user, self.season.project, self.permission)

    def handle_exception(self, exc: Exception) -> Response:
        if isinstance(exc, Season.DoesNotExist):  # deleted while this request waited to write
            exc = NotFound("This season has been deleted.")
        return super().handle_exception(exc)
