"""One route per form, to read its rows in pages and to add one."""

from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.access import Permission, require_role
from fieldforms.api import row_schemas
from fieldforms.api.base import SeasonAPIView
from fieldforms.api.filters import RowFilter, filtered_rows, unsupported_filters
from fieldforms.api.new_row import post_row
from fieldforms.api.pagination import PageQuery, paginate
from fieldforms.api.row_schemas import FIELD_ERRORS, HeldRowSerializer
from fieldforms.models import Role, Row
from fieldforms.sync import Sender


class TableQuery(RowFilter, PageQuery):
    blank_means_absent = RowFilter.blank_means_absent | PageQuery.blank_means_absent


def table_view(form: type[Row]) -> type[SeasonAPIView]:
    """Return the view class that lists a form's rows and adds one."""
    row = row_schemas.stored_row(form)
    excluded = [OpenApiParameter(name, exclude=True) for name in unsupported_filters(form)]

    class TableView(SeasonAPIView):
        @extend_schema(
            operation_id=form.table,
            tags=["tables"],
            summary=form.title,
            parameters=[TableQuery, *excluded],
            responses={200: row_schemas.page_of_rows(form, row), 400: FIELD_ERRORS},
        )
        def get(self, request: Request, slug: str) -> Response:
            """List the form's rows, in the order in which they arrived."""
            season = self.season
            params = TableQuery.parse(request, season=season, form=form)
            # `until` was read before any row, so what changes meanwhile comes again next time.
            page = paginate(
                filtered_rows(form, season, params),
                request,
                params,
                until=season.revision,
                edition=str(season.edition),
            )
            return Response(page | {"results": [each.cells() for each in page["results"]]})

        @extend_schema(
            operation_id=f"add_to_{form.table}",
            tags=["tables"],
            summary=f"{form.title}: add a row",
            request=row_schemas.new_row(form),
            responses={
                201: row_schemas.created_row(form, row),
                202: HeldRowSerializer,
                400: FIELD_ERRORS,
                409: FIELD_ERRORS,
            },
        )
        def post(self, request: Request, slug: str) -> Response:
            """Add one row. It has checks and history like any other, and waits if locked."""
            require_role(
                self.user,
                self.season.project,
                Permission.LEAD if form.leader_only else Permission.ENTER,
            )
            leads = self.role == Role.LEADER
            sender = Sender(name=self.user.username, source="REST API", leads=leads)
            return post_row(form=form, season=self.season, body=request.data, sender=sender)

    return TableView
