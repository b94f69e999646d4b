"""The archive's datapackage.json: its tables' schemas, in the Frictionless standard."""

from importlib.metadata import version
from typing import Any

from django.conf import settings

from fieldforms.columns import NOT_EXAMINED, Code, Column, SiteName, SizeClassName
from fieldforms.folders.files import ARCHIVE_VERSION
from fieldforms.models import FORMS
from fieldforms.protocol import Protocol
from fieldforms.tables.grid import FORMULA
from fieldforms.tables.writing import Field, FileTable

TYPES = {kind: kind for kind in ("integer", "number", "date", "boolean", "datetime", "time")}


def data_package(
    protocol: Protocol, tables: dict[str, FileTable], *, created: str
) -> dict[str, Any]:
    """Return the content of datapackage.json for tables keyed by their path in the archive."""
    return {
        "profile": "tabular-data-package",
        "name": protocol.slug.lower(),
        "title": f"{protocol.project} {protocol.year}",
        "description": protocol.about or "A salmon mark-recapture season.",
        "created": created,
        "escapement": {
            "format_version": ARCHIVE_VERSION,
            "program_version": settings.VERSION,
            "numpy_version": version("numpy"),
        },
        "resources": [_resource(path, table, protocol) for path, table in tables.items()],
    }


def form_columns(path: str, protocol: Protocol) -> dict[str, Column]:
    """Return the columns of the form whose file is at `path`, or none if it is not a form's."""
    form = FORMS.get(path.removesuffix(".csv"))
    return form.under(protocol).columns if form else {}


def _resource(path: str, table: FileTable, protocol: Protocol) -> dict[str, Any]:
    columns = form_columns(path, protocol)
    fields = [_field(field, columns.get(field.name), protocol) for field in table.fields]
    return {
        "name": path.removesuffix(".csv").replace("/", "-"),
        "title": table.title,
        "path": path,
        "profile": "tabular-data-resource",
        "format": "csv",
        "mediatype": "text/csv",
        "encoding": "utf-8",
        # Stated, or a validator guesses from the first lines, and awkward text misleads it.
        "dialect": {"delimiter": ",", "quoteChar": '"', "doubleQuote": True, "header": True},
        "schema": {"fields": fields} | ({"primaryKey": ["id"]} if columns else {}),
    }


def _field(field: Field, column: Column | None, protocol: Protocol) -> dict[str, Any]:
    described: dict[str, Any] = {"name": field.name, "type": TYPES.get(field.kind, "string")}
    if field.kind == "time":
        described["format"] = "%H:%M"
    if about := describe_field(field, column):
        described["description"] = about
    if column is None:
        return described
    constraints: dict[str, Any] = {"required": True} if column.required else {}
    if names := allowed_values(column, protocol):
        constraints["enum"] = [f"'{name}" if FORMULA.match(name) else name for name in names]
    if column.observed and not column.required:
        described["missingValues"] = ["", NOT_EXAMINED]
    return described | ({"constraints": constraints} if constraints else {})


def describe_field(field: Field, column: Column | None) -> str:
    """Return a field's description for the data dictionary."""
    if column is None:
        return field.about
    label = f"{column.label} ({column.unit})." if column.unit else f"{column.label}."
    unused = "This project's crews are not asked for it." if column.hidden else ""
    return " ".join(filter(None, [label, column.about, unused]))


def allowed_values(column: Column, protocol: Protocol) -> list[str]:
    """Return the values that a column may have, or an empty list if they are not enumerated."""
    if isinstance(column, Code):
        return [choice.code for choice in column.choices]
    if isinstance(column, SizeClassName):
        return [size.name for size in protocol.size_classes]
    return [site.name for site in protocol.sites] if isinstance(column, SiteName) else []
