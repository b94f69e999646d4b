"""One paged, read-only route per form, made from the form's declaration."""

from typing import Any

from drf_spectacular.utils import extend_schema, extend_schema_field, extend_schema_view
from rest_framework import serializers
from rest_framework.generics import ListAPIView
from rest_framework.pagination import PageNumberPagination

from fieldforms.api.base import SeasonAPIView
from fieldforms.columns import NOT_EXAMINED, Cells, Code, Column
from fieldforms.models import Row
from fieldforms.models.row import RowQuerySet


class Pages(PageNumberPagination):
    page_size = 500
    page_size_query_param = "page_size"
    max_page_size = 5000


class RowFilter(serializers.Serializer[Any]):
    date = serializers.DateField(required=False)
    site = serializers.CharField(required=False)
    voided = serializers.BooleanField(default=False, help_text="Include void rows.")


class RowSerializer(serializers.Serializer[Row]):
    id = serializers.UUIDField()
    revision = serializers.IntegerField()
    voided = serializers.BooleanField()

    def to_representation(self, instance: Row) -> Cells:
        return instance.cells()


def cell_field(column: Column) -> "serializers.Field[Any, Any, Any, Any]":
    schema: dict[str, Any] = {
        "type": column.kind if column.kind in ("integer", "number") else "string"
    }
    if isinstance(column, Code):
        schema["enum"] = [choice.code for choice in column.choices] + [NOT_EXAMINED, None]
    elif schema["type"] != "string" and not column.required:
        schema = {"oneOf": [schema, {"type": "string", "enum": [NOT_EXAMINED]}]}
    about = f"{column.label}{f' ({column.unit})' if column.unit else ''}. {column.about}".strip()
    field = extend_schema_field(schema)(type("CellField", (serializers.Field,), {}))
    return field(allow_null=not column.required, help_text=about)  # type: ignore[no-any-return]


def table_view(form: type[Row]) -> type[SeasonAPIView]:
    cells = {name: cell_field(column) for name, column in form.columns.items()}

    schema = extend_schema(
        operation_id=form.table, tags=["tables"], summary=form.title, parameters=[RowFilter]
    )

    @extend_schema_view(get=schema)
    class TableView(SeasonAPIView, ListAPIView[Row]):
        """The form's rows, in the order in which they arrived."""

        serializer_class = type(f"{form.__name__}Serializer", (RowSerializer,), cells)
        pagination_class = Pages

        def get_queryset(self) -> RowQuerySet:
            query = RowFilter(data=self.request.query_params)
            query.is_valid(raise_exception=True)
            asked = dict(query.validated_data)
            rows = form.of(self.season) if asked.pop("voided") else form.of(self.season).live()
            if unknown := asked.keys() - form.columns.keys():
                raise serializers.ValidationError(
                    dict.fromkeys(unknown, "This form has no such column.")
                )
            return rows.filter(**asked)

    return TableView
