"""Tables as files."""

import tempfile
from collections.abc import Callable
from typing import IO, Any

from django.http import FileResponse, Http404
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import OpenApiParameter, extend_schema
from rest_framework.negotiation import DefaultContentNegotiation
from rest_framework.request import Request

from fieldforms import labs
from fieldforms.access import Need
from fieldforms.api.base import SeasonAPIView
from fieldforms.models import FORMS, Season
from fieldforms.tables.writing import FileTable, form_table, write_csv, write_workbook

LAB_LISTS: dict[str, Callable[[Season], FileTable]] = {
    "card_list": lambda season: labs.card_list(labs.scales(season)),
    "shipping_list": lambda season: labs.shipping_list(labs.heads(season)),
}
MEDIA_TYPES = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "zip": "application/zip",
}


class AnyAccept(DefaultContentNegotiation):
    """A client may ask for the file's own type, and still get its errors as JSON."""

    def select_renderer(self, request: Request, renderers: Any, format_suffix: Any = None) -> Any:
        return renderers[0], renderers[0].media_type


def download(name: str, write: Callable[[IO[bytes]], object]) -> FileResponse:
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
    need = Need.EXPORT
    content_negotiation_class = AnyAccept

    @extend_schema(
        operation_id="export",
        tags=["files"],
        parameters=[
            OpenApiParameter("table", str, "path", enum=[*FORMS, *LAB_LISTS]),
            OpenApiParameter("kind", str, "path", enum=["csv", "xlsx"]),
        ],
        responses={
            (200, MEDIA_TYPES[kind].split(";")[0]): OpenApiTypes.BINARY for kind in ("csv", "xlsx")
        },
    )
    def get(self, request: Request, slug: str, table: str, kind: str) -> FileResponse:
        """A form's rows, or the list of what a lab has yet to report on, as a file."""
        if kind not in ("csv", "xlsx") or table not in FORMS | LAB_LISTS:
            raise Http404
        rows = (
            form_table(FORMS[table], self.season)
            if table in FORMS
            else LAB_LISTS[table](self.season)
        )
        name = f"{slug}-{table}.{kind}"
        if kind == "csv":
            return download(name, lambda file: write_csv(rows, file, for_excel=True))
        return download(name, lambda file: write_workbook([rows], file))
