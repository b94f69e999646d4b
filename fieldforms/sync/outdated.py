"""Recovery of cells from a device that was offline while the leader changed the forms."""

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
    """The earlier versions of a season's forms, read lazily from its protocol's history."""

    def __init__(self, season: Season) -> None:
        self.season = season

    @cached_property
    def settings(self) -> list[FormSettings]:
        """Return each earlier version of the form settings, latest first."""
        names, found = FormSettings.model_fields, []
        settings = self.season.protocol.as_json()
        for before in self.season.protocol_changes.reverse().values_list("before", flat=True):
            if before.keys() & names:
                settings |= before
                given = {name: settings[name] for name in names if settings.get(name) is not None}
                found.append(FormSettings.model_validate(given))
        return found

    def move_to_comment(
        self, submission: Submission, refused: Iterable[str], row: RowState | None
    ) -> Submission | None:
        """Return the submission with its refused cells moved into the row's comment.

        Return None unless each of those cells was valid in an earlier version of the form.
        """
        fields, remarks = dict(submission.fields), []
        for name in refused:
            value = fields.pop(name, None)
            column = self._column_that_accepted(submission.table, name, value)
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

    def _column_that_accepted(self, table: str, name: str, value: object) -> Column | None:
        for settings in self.settings:
            if column := FORMS[table].under(settings).columns.get(name):
                try:
                    column.parse(value, self.season.protocol)
                except InputError:
                    continue
                return column
        return None
