"""Optimistic locking for the pages that change a protocol.

Such a page sends every setting, so an old page would put back what someone else had changed. It
therefore also sends `edits`, the number of changes that the protocol had when the page was opened.
"""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import transaction
from django.http import HttpRequest

from fieldforms.errors import InputError
from fieldforms.models import Season


class ProtocolVersion:
    """The version of the protocol that a page's user knows of. The page sends it as `edits`.

    It advances only when they are warned of a change. A page that comes back for any other reason,
    such as an invalid field, keeps the version that it was opened with.
    """

    def __init__(self, request: HttpRequest, season: Season) -> None:
        self.season = season
        posted = request.method == "POST"
        self.edits = request.POST.get("edits", "") if posted else self._latest()

    def _latest(self) -> str:
        return str(self.season.protocol_changes.count())

    @contextmanager
    def unchanged(self, *, advice: str) -> Iterator[None]:
        """Keep other writers out, or raise an InputError if one has changed the protocol."""
        with transaction.atomic():
            Season.objects.select_for_update(no_key=True).get(pk=self.season.pk)
            known, self.edits = self.edits, self._latest()
            if known != self.edits:
                changes = self._changes_since(known)
                raise InputError(
                    f"The protocol changed while this page was open{changes}. {advice}"
                )
            yield

    def _changes_since(self, known: str) -> str:
        """Return who has changed which settings, in brackets, or "" if the version is unknown."""
        changes = list(self.season.protocol_changes.all())
        versions = [str(count) for count in range(len(changes))]
        if known not in versions:
            return ""
        described = (f"{c.author or 'the program'} changed {c}" for c in changes[int(known) :])
        return f" ({'; '.join(dict.fromkeys(described))})"
