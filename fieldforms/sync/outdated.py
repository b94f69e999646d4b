"""Cells from a device that was away while the leader changed the forms."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

from fieldforms.columns import Column
from fieldforms.errors import InputError
from fieldforms.models import FORMS, Season
from fieldforms.protocol import FormSettings
from fieldforms.sync.changes import Submission
from fieldforms.sync.row_states import RowState


class EarlierForms:
    """The season's forms as they have been, read from its protocol's history when first needed."""

    def __init__(self, season: Season) -> None:
        self.season = season

    @cached_property
    def settings(self) -> list[FormSettings]:
        """The latest first."""
        names, found = FormSettings.model_fields, []
        settings = self.season.protocol.as_json()
        for before in self.season.protocol_changes.reverse().values_list("before", flat=True):
            if before.keys() & names:
                settings |= before
                given = {name: settings[name] for name in names if settings.get(name) is not None}
                found.append(FormSettings.model_validate(given))
        return found

    def kept_in_comment(
        self, submission: Submission, refused: Iterable[str], row: RowState | None
    ) -> Submission | None:
        """The change with its refused cells moved to the comment, if an earlier form took each."""
        fields, remarks = dict(submission.fields), []
        for name in refused:
            value = fields.pop(name, None)
            column = self._column_that_took(submission.table, name, value)
            if column is None or name not in submission.fields:
                return None
            if value not in (None, ""):
                remarks.append(f"{column.label}: {value}")
        seen = submission.seen
        if remarks:
            if row and "comment" not in fields:
                fields["comment"] = row.values()["comment"]
                seen = (seen or {}) | {"comment": fields["comment"]}
            fields["comment"] = "; ".join(map(str, filter(None, [fields.get("comment"), *remarks])))
        return replace(submission, fields=fields, seen=seen)

    def _column_that_took(self, table: str, name: str, value: object) -> Column | None:
        for settings in self.settings:
            if column := FORMS[table].under(settings).columns.get(name):
                try:
                    column.parse(value, self.season.protocol)
                except InputError:
                    continue
                return column
        return None
