"""The JSON format of a batch of changes, as sent over the network and in carry files."""

from functools import cache, partial
from typing import Any

from django.db.models import Q
from rest_framework import serializers

from fieldforms.db.batches import batches
from fieldforms.models import Change, Device, Project, Season, User
from fieldforms.sync.changes import Outcome, Sender, Status, Submission
from fieldforms.sync.recording import record

MAX_CHANGES = 20_000


class ChangeSerializer(serializers.Serializer[Any]):
    change_id = serializers.UUIDField(help_text="Made by the device. A repeat is a duplicate.")
    table = serializers.CharField(max_length=40)
    id = serializers.UUIDField(help_text="The row's, also made by the device.")
    base_revision = serializers.IntegerField(
        min_value=0, max_value=10**9, help_text="0 creates the row."
    )
    fields = serializers.DictField(  # type: ignore[assignment]
        help_text='The changed cells. null is blank, "NE" is not examined, `voided: true` voids.'
    )
    seen = serializers.DictField(required=False, help_text="Those cells as the author saw them.")
    author = serializers.CharField(
        required=False, allow_blank=True, max_length=150, help_text="If not the sender."
    )
    made_at = serializers.DateTimeField(required=False, allow_null=True)


def record_json_batch(
    *, season: Season, changes: list[Any], sender: Sender
) -> list[dict[str, Any]]:
    """Validate and record a batch of JSON changes, and return a result for each, in order."""
    serializer = ChangeSerializer()
    is_allowed_author = cache(partial(_may_be_author, project=season.project))
    results: list[dict[str, Any]] = []
    submissions: dict[int, Submission] = {}
    for index, change in enumerate(changes):
        results.append({"change_id": _change_id(change), "revision": None, "flags": []})
        try:
            valid = serializer.run_validation(change if isinstance(change, dict) else [])
        except serializers.ValidationError as error:
            results[index] |= {"status": Status.REJECTED, "errors": error.detail}
            continue
        if valid.get("author") and not is_allowed_author(valid["author"]):
            valid["author"] = ""
        submissions[index] = Submission(**valid)

    outcomes = record(season=season, submissions=submissions.values(), sender=sender)
    flags = _open_flags(season, {submission.id for submission in submissions.values()})
    for (index, submission), outcome in zip(submissions.items(), outcomes, strict=True):
        results[index] |= _as_json(outcome) | {"flags": flags.get(submission.id, [])}
    return results


def _may_be_author(name: str, project: Project) -> bool:
    """Return whether a device may name this user as the author of a change.

    That is anyone who has, or once had, a role in the project: their rows may wait on a tablet for
    weeks, and be sent by someone else.
    """
    members = Q(memberships__project=project) | Q(is_superuser=True)
    return (
        User.objects.filter(members, username=name).exists()
        or name in Project.objects.get(pk=project.pk).former_people
        # Release 0.1.0 did not record who had left, and an archive's people have no accounts.
        or Device.objects.filter(season__project=project, user=name).exists()
        or Change.objects.filter(season__project=project, author=name).exists()
    )


def _change_id(change: Any) -> str | None:
    """Return an unvalidated change's id, if it is safe to repeat in the reply."""
    given = change.get("change_id") if isinstance(change, dict) else None
    return given if isinstance(given, str) and given.isascii() else None


def _as_json(outcome: Outcome) -> dict[str, Any]:
    errors = {ascii(name)[1:-1]: messages for name, messages in (outcome.errors or {}).items()}
    extras = {"errors": errors, "conflicts": outcome.conflicts}
    return {"status": outcome.status, "revision": outcome.revision} | {
        name: extra for name, extra in extras.items() if extra
    }


def _open_flags(season: Season, row_ids: set[Any]) -> dict[Any, list[dict[str, str]]]:
    flags: dict[Any, list[dict[str, str]]] = {}
    for ids in batches(row_ids):
        for flag in season.flags.open().filter(row_id__in=ids).order_by():
            flags.setdefault(flag.row_id, []).append(flag.describe())
    return flags
