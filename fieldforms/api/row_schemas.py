"""OpenAPI serializers for a form's rows, built from the form's declaration."""

from typing import Any

from drf_spectacular.utils import extend_schema_field, inline_serializer
from rest_framework import serializers

from fieldforms.api.pagination import PageSerializer
from fieldforms.columns import NOT_EXAMINED, Code, Column
from fieldforms.models import Row

SerializerClass = type[serializers.Serializer[Any]]

FIELD_ERRORS = {
    "type": "object",
    "description": "Messages, by the name of the field or parameter.",
    "additionalProperties": {"type": "array", "items": {"type": "string"}},
}


class RowSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    revision = serializers.IntegerField()
    voided = serializers.BooleanField()


class HeldRowSerializer(serializers.Serializer[Any]):
    id = serializers.UUIDField()
    status = serializers.ChoiceField(["held"])
    detail = serializers.CharField()


def stored_row(form: type[Row]) -> SerializerClass:
    """Return the serializer class of a form's stored row."""
    cells = {name: cell_field(column) for name, column in form.columns.items()}
    return type(f"{form.__name__}Serializer", (RowSerializer,), cells)


def new_row(form: type[Row]) -> serializers.Serializer[Any]:
    """Return the serializer of a request to add a row."""
    row_id = serializers.UUIDField(required=False, help_text="With one, a resend is harmless.")
    cells = {name: cell_field(c, required=c.required) for name, c in form.columns.items()}
    return inline_serializer(f"New{form.__name__}", {"id": row_id, **cells})


def created_row(form: type[Row], row: SerializerClass) -> SerializerClass:
    """Return the serializer class of a newly added row, with its flags."""
    flags = serializers.ListField(
        child=serializers.DictField(), help_text="The row's open flags: code, field, message."
    )
    return type(f"Created{form.__name__}Serializer", (row,), {"flags": flags})


def page_of_rows(form: type[Row], row: SerializerClass) -> SerializerClass:
    """Return the serializer class of a page of rows."""
    fields = {
        "until": serializers.IntegerField(help_text="The next reading's `changed_since`."),
        "edition": serializers.UUIDField(help_text="The next reading's `edition`."),
        "results": row(many=True),
    }
    return type(f"Paginated{form.__name__}ListSerializer", (PageSerializer,), fields)


def cell_field(column: Column, *, required: bool = True) -> "serializers.Field[Any, Any, Any, Any]":
    """Return a serializer field that describes a column's cells in the schema."""
    schema: dict[str, Any] = {
        "type": column.kind if column.kind in ("integer", "number") else "string"
    }
    if isinstance(column, Code):
        schema["enum"] = [choice.code for choice in column.choices] + [NOT_EXAMINED, None]
    elif column.kind == "card":
        schema = {"oneOf": [{"type": "integer", "nullable": not column.required}, schema]}
    elif schema["type"] != "string" and not column.required:
        schema = {
            "oneOf": [schema | {"nullable": True}, {"type": "string", "enum": [NOT_EXAMINED]}]
        }
    about = f"{column.label}{f' ({column.unit})' if column.unit else ''}. {column.about}".strip()
    field = extend_schema_field(schema)(type("CellField", (serializers.Field,), {}))
    return field(required=required, allow_null=not column.required, help_text=about)  # type: ignore[no-any-return]
