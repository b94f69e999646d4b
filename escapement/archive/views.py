"""The archives page, and the routes that download archives.

The buttons on the pages lead to the same routes that a REST client uses.
"""

from functools import partial
from itertools import groupby

from django.http import FileResponse, HttpResponse
from django.shortcuts import render
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.views import APIView

from escapement.archive.writing import write_archive, write_year_archive
from fieldforms.access import MemberRequest, Permission, signed_in
from fieldforms.api.base import SeasonAPIView
from fieldforms.api.exports import IgnoreAcceptNegotiation, download
from fieldforms.api.filters import NoFilter
from fieldforms.models import Season, User

ZIP_RESPONSE = {(200, "application/zip"): OpenApiTypes.BINARY}


def exportable_seasons(user: User) -> list[Season]:
    """Return the seasons that the user may export, latest year first."""
    projects = [p for p in user.projects() if Permission.EXPORT.granted_to(user.roles_in(p))]
    seasons = Season.objects.filter(project__in=projects).select_related("project")
    return list(seasons.order_by("-year", "project__name", "slug"))


@signed_in
def archives(request: MemberRequest) -> HttpResponse:
    """Show the seasons that the user may export, grouped by year."""
    years = [
        (year, list(seasons))
        for year, seasons in groupby(exportable_seasons(request.user), lambda s: s.year)
    ]
    return render(request, "data/archives.html", {"years": years})


class ArchiveView(SeasonAPIView):
    permission = Permission.EXPORT
    content_negotiation_class = IgnoreAcceptNegotiation

    @extend_schema(operation_id="archive", tags=["files"], responses=ZIP_RESPONSE)
    def get(self, request: Request, slug: str) -> FileResponse:
        """Download the season archive. It is always whole, and takes no filter."""
        NoFilter.parse(request)
        return download(f"{slug}.zip", partial(write_archive, self.season))


class YearArchiveView(APIView):
    content_negotiation_class = IgnoreAcceptNegotiation

    @extend_schema(operation_id="year_archive", tags=["files"], responses=ZIP_RESPONSE)
    def get(self, request: Request, year: int) -> FileResponse:
        """Download the archive of every season of a year that you may export, in one zip."""
        NoFilter.parse(request)
        assert isinstance(request.user, User)
        if seasons := [
            season for season in exportable_seasons(request.user) if season.year == year
        ]:
            return download(f"seasons-{year}.zip", partial(write_year_archive, seasons))
        raise NotFound(f"You have no season of {year} to export.")
