"""Creation of one plain row, for a client that does not track changes or revisions."""

import json
import uuid
from typing import Any

from rest_framework import serializers
from rest_framework.exceptions import APIException
from rest_framework.response import Response

from fieldforms.columns import Cells
from fieldforms.models import Change, Row, Season
from fieldforms.sync import Sender, Status, Submission, record
from fieldforms.sync.changes import parse_cells
from fieldforms.sync.locking import write_lock


class IdInUse(APIException):
    status_code = 409


def post_row(*, form: type[Row], season: Season, body: object, sender: Sender) -> Response:
    """Store a new row, and return it as it is now.

    This is idempotent if the body has an id: a resend stores nothing and gets the current row.
    """
    submission = _parse_submission(form, body)
    with write_lock(season) as current:  # or two requests with one id could both be first
        history = current.changes.filter(table=form.table, row_id=submission.id)
        rows = form.of(current).filter(row_id=submission.id)
        first = history.first()
        elsewhere = current.changes.filter(row_id=submission.id).exclude(table=form.table)
        if first is None and not rows.exists() and not elsewhere.exists():
            _record(current, submission, sender)
        elif first is None or not _is_resend(form, current, submission, first):
            taken = "Another row has this id. Give a new row a new id, and send an edit to sync/."
            raise IdInUse({"id": [taken]})
        if row := rows.first():
            flags = current.flags.open().filter(row_id=submission.id)
            return Response(row.cells() | {"flags": [flag.describe() for flag in flags]}, 201)
        if history.filter(status=Change.Status.HELD).exists():
            detail = "The season is locked. The row is kept for the leader to admit."
            return Response({"id": submission.id, "status": Status.HELD, "detail": detail}, 202)
    raise IdInUse({"id": ["This row came while the season was locked, and was declined."]})


def _parse_submission(form: type[Row], body: object) -> Submission:
    if not isinstance(body, dict):
        shape = "Send one row, as an object of cells. Send a batch to sync/."
        raise serializers.ValidationError({"non_field_errors": [shape]})
    fields = {name: cell for name, cell in body.items() if name != "id"}
    try:
        row_id = uuid.uuid4() if body.get("id") is None else uuid.UUID(str(body["id"]))
    except ValueError:
        raise serializers.ValidationError({"id": ["Give a UUID, or leave it out."]}) from None
    change_id = uuid.uuid5(row_id, json.dumps([form.table, fields], sort_keys=True))
    return Submission(table=form.table, id=row_id, fields=fields, change_id=change_id)


def _record(season: Season, submission: Submission, sender: Sender) -> None:
    (outcome,) = record(season=season, submissions=[submission], sender=sender)
    if outcome.errors:
        # A name may hold half a surrogate pair, which the reply could not be encoded with.
        raise serializers.ValidationError(
            {name.encode(errors="replace").decode(): why for name, why in outcome.errors.items()}
        )


def _is_resend(form: type[Row], season: Season, submission: Submission, first: Change) -> bool:
    """Return whether the submission has the cells that the row was created with.

    Later corrections to the row do not matter.
    """
    if first.change_id == submission.change_id:
        return True
    cells, errors = parse_cells(form, submission.fields, season.protocol)
    return not errors and _filled(cells) == _filled(first.after)


def _filled(cells: Cells) -> dict[str, Any]:
    return {name: cell for name, cell in cells.items() if cell is not None and cell is not False}
