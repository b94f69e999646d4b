"""The kinds of column that a form is declared with.

A column is written once, on a model. The database field, the REST serializer, the entry grid,
the checks, the importer and the data dictionary all read it from there.
"""

from fieldforms.columns.base import NOT_EXAMINED, Cell, Cells, Column, Entry, known
from fieldforms.columns.codes import Choice, Code, YesNo
from fieldforms.columns.names import (
    PIT_CODE,
    Age,
    ScaleCard,
    SiteName,
    SizeClassName,
    Tag,
    Text,
    tag_key,
)
from fieldforms.columns.quantities import Date, Integer, Number, Time

__all__ = [
    "NOT_EXAMINED",
    "PIT_CODE",
    "Age",
    "Cell",
    "Cells",
    "Choice",
    "Code",
    "Column",
    "Date",
    "Entry",
    "Integer",
    "Number",
    "ScaleCard",
    "SiteName",
    "SizeClassName",
    "Tag",
    "Text",
    "Time",
    "YesNo",
    "known",
    "tag_key",
]
