"""The route that exports a table as a CSV file or a workbook."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from typing import IO, Any

from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from fieldforms.access import Permission
from fieldforms.api.base import SeasonAPIView
from fieldforms.api.filters import NoFilter, RowFilter, filtered_rows
from fieldforms.models import FORMS, Row, Season
from fieldforms.services import labs
from fieldforms.tables.writing import Field, FileTable, form_table, write_csv, write_workbook

LAB_LISTS: dict[str, Callable[[Season], FileTable]] = {
    "card_list": lambda season: labs.card_list(labs.scales(season)),
    "shipping_list": lambda season: labs.shipping_list(labs.heads(season), season.protocol),
}
MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


class IgnoreAcceptNegotiation(DefaultContentNegotiation):
    """Content negotiation that ignores the Accept header.

    A client may then ask for the file's own type, and still get its errors as JSON.
    """

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


def download(name: str, write: Callable[[IO[bytes]], object]) -> FileResponse:
    """Return an attachment whose content `write` puts in a temporary file."""
    file = tempfile.TemporaryFile()  # noqa: SIM115  (the response closes it)
    try:
        write(file)
    except BaseException:
        file.close()
        raise
    file.seek(0)
    media_type = MEDIA_TYPES[name.rpartition(".")[2]]
    return FileResponse(file, as_attachment=True, filename=name, content_type=media_type)


class ExportView(SeasonAPIView):
    permission = Permission.EXPORT
    content_negotiation_class = IgnoreAcceptNegotiation

    @extend_schema(
        operation_id="export",
        tags=["files"],
        parameters=[
            OpenApiParameter("table", str, "path", enum=[*FORMS, *LAB_LISTS]),
            OpenApiParameter("kind", str, "path", enum=["csv", "xlsx"]),
            RowFilter,
        ],
        responses={
            (200, MEDIA_TYPES[kind].split(";")[0]): OpenApiTypes.BINARY for kind in ("csv", "xlsx")
        },
    )
    def get(self, request: Request, slug: str, table: str, kind: str) -> FileResponse:
        """Download a form's rows, or the list of what a lab has yet to report on, as a file.

        The filters are for forms. Where void rows are included, so is a `voided` column. The
        headers `Escapement-Until` and `Escapement-Edition` are for the next `changed_since`.
        """
        if kind not in ("csv", "xlsx") or table not in FORMS | LAB_LISTS:
            raise Http404
        if table in FORMS:
            rows = self._filtered(FORMS[table])
        else:
            NoFilter.parse(request)
            rows = LAB_LISTS[table](self.season)
        name = f"{slug}-{table}.{kind}"
        if kind == "csv":
            response = download(name, lambda file: write_csv(rows, file, for_excel=True))
        else:
            response = download(name, lambda file: write_workbook([rows], file))
        response["Escapement-Until"] = self.season.revision
        response["Escapement-Edition"] = str(self.season.edition)
        return response

    def _filtered(self, form: type[Row]) -> FileTable:
        params = RowFilter.parse(self.request, season=self.season, form=form)
        whole = form_table(form, self.season)
        fields = [*whole.fields, Field("voided", "boolean")] if params["voided"] else whole.fields
        return replace(whole, fields=fields, rows=filtered_rows(form, self.season, params).cells)
