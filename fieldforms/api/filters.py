"""Query filters on a form's rows, shared by the table routes and the exports."""

import datetime as dt
import re
import uuid
from collections.abc import Collection, Iterable
from typing import Any

from django.db.models import Q
from django.utils import timezone
from rest_framework import serializers

from fieldforms.api.queries import StrictQuery
from fieldforms.columns import tag_key
from fieldforms.errors import InputError
from fieldforms.models import Capture, Row, Season
from fieldforms.models.history import APPLIED_STATUSES
from fieldforms.models.row import RowQuerySet
from fieldforms.protocol import fold

# The column that each filter needs, and its ORM lookup.
LOOKUPS = {
    "date": ("date", "date"),
    "date_from": ("date", "date__gte"),
    "date_to": ("date", "date__lte"),
    "site": ("site", "site"),
    "tag": ("tag_number", "tag_number_key"),
}


def unsupported_filters(form: type[Row]) -> Iterable[str]:
    """Return the names of the filters that need a column which the form does not have."""
    return [name for name, (column, _) in LOOKUPS.items() if column not in form.columns]


class RowFilter(StrictQuery):
    """The query parameters that filter a form's rows.

    Pass `season` and `form` to `parse`.
    """

    blank_means_absent = {"date", "site", "voided"}  # as they did in release 0.1.0

    date = serializers.DateField(required=False)
    date_from = serializers.DateField(required=False, help_text="That day and later.")
    date_to = serializers.DateField(required=False, help_text="That day and earlier.")
    site = serializers.CharField(required=False)
    tag = serializers.CharField(required=False, help_text="Case and leading zeros do not matter.")
    changed_since = serializers.CharField(
        required=False,
        help_text="An earlier reply's `until`, or an ISO date or time. Void rows come too.",
    )
    edition = serializers.UUIDField(
        required=False, help_text="That reply's. It is refused if the server was restored since."
    )
    voided = serializers.BooleanField(required=False, help_text="Include void rows.")

    def unsupported_names(self) -> Collection[str]:
        return [*self.context["form"].under(self.context["season"].protocol).columns, "as_of"]

    def validate_site(self, text: str) -> str:
        # A site that this year lacks has no rows, so one script can read every year.
        return str(self.context["season"].protocol.site_names.get(fold(text), text))

    def validate_tag(self, text: str) -> str:
        try:
            tag = Capture.columns["tag_number"].parse(text, self.context["season"].protocol)
        except InputError:
            tag = None
        if key := tag_key(tag):
            return key
        raise serializers.ValidationError("Give the number on one tag.")

    def validate_changed_since(self, text: str) -> int | dt.datetime:
        season = self.context["season"]
        if re.fullmatch("[0-9]{1,18}", text):
            if int(text) > season.revision:
                raise serializers.ValidationError(
                    f"The season has only come to {season.revision}. Start again from 0."
                )
            return int(text)
        try:
            with timezone.override(season.protocol.timezone):
                moment = dt.datetime.fromisoformat(text)
                return (moment if moment.tzinfo else timezone.make_aware(moment)).astimezone(dt.UTC)
        except (ValueError, OverflowError):
            raise serializers.ValidationError(
                f"Give an earlier reply's `until`, or a time such as {season.year}-07-31T18:00Z."
            ) from None

    def validate_edition(self, edition: uuid.UUID) -> uuid.UUID:
        if edition != self.context["season"].edition:
            raise serializers.ValidationError(
                "This is another copy of the season, as after a restore. Read every row again."
            )
        return edition

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if unsupported := [
            name for name in unsupported_filters(self.context["form"]) if name in attrs
        ]:
            raise serializers.ValidationError(
                dict.fromkeys(unsupported, "This form has no such column.")
            )
        if attrs.get("date_from", dt.date.min) > attrs.get("date_to", dt.date.max):
            raise serializers.ValidationError({"date_to": "It is before date_from."})
        # Voiding a row is a change, so a client that follows changes gets void rows by default.
        return {"voided": "changed_since" in attrs} | attrs


class NoFilter(StrictQuery):
    """The query of a file that is always complete.

    It refuses every filter, so that nobody mistakes the file for a filtered one.
    """

    def unsupported_names(self) -> Collection[str]:
        return [*RowFilter().fields, "as_of"]


def filtered_rows(form: type[Row], season: Season, params: dict[str, Any]) -> RowQuerySet:
    """Return the rows that match a `RowFilter`'s parameters, in order of arrival."""
    rows = form.of(season) if params["voided"] else form.of(season).live()
    wanted = Q(**{lookup: params[name] for name, (_, lookup) in LOOKUPS.items() if name in params})
    since = params.get("changed_since")
    if isinstance(since, int):
        wanted &= Q(season_revision__gt=since)
    elif since:
        changes = season.changes.filter(
            table=form.table, status__in=APPLIED_STATUSES, received_at__gte=since
        )
        wanted &= Q(row_id__in=changes.values("row_id"))
    return rows.filter(wanted)
