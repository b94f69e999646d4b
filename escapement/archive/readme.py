"""The archive's README, written for a reader who has never seen the program."""

from django.conf import settings
from django.template.loader import render_to_string

from escapement.archive.package import describe_field, form_columns
from fieldforms.columns import Code, Column
from fieldforms.folders.files import ARCHIVE_VERSION
from fieldforms.protocol import Protocol
from fieldforms.protocol.toml import to_toml
from fieldforms.tables.writing import Field, FileTable

KINDS = {"integer": "whole number", "datetime": "date and time", "boolean": "true or false"}
KINDS |= {"json": "JSON", "tag": "text", "age": "text", "size_class": "size class"}
KINDS |= {"card": "number or text"}


def render_readme(
    protocol: Protocol, tables: dict[str, FileTable], *, created: str, summary: str
) -> str:
    """Return the text of README.txt, with the protocol, the result and a data dictionary."""
    dictionary = [
        (
            path,
            table.title,
            [_dictionary_entry(f, form_columns(path, protocol).get(f.name)) for f in table.fields],
        )
        for path, table in tables.items()
    ]
    context = {
        "protocol": protocol,
        "toml": to_toml(protocol),
        "created": created,
        "program_version": settings.VERSION,
        "format_version": ARCHIVE_VERSION,
        "summary": summary,
        "dictionary": dictionary,
    }
    return render_to_string("data/archive_readme.txt", context)


def _dictionary_entry(field: Field, column: Column | None) -> str:
    entry = (
        f"{field.name:<23} {KINDS.get(field.kind, field.kind):<15}{describe_field(field, column)}"
    )
    if isinstance(column, Code):
        codes = (c.code if c.code == c.label else f"{c.code} = {c.label}" for c in column.choices)
        entry += f"\n{'':<41}Codes: {'; '.join(codes)}."
    return entry.rstrip()
