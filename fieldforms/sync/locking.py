"""The per-season write lock."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from django.db import transaction

from fieldforms.models import Season
from fieldforms.signals import season_changed


@contextmanager
def write_lock(season: Season) -> Iterator[Season]:
    """Lock the season's row in a transaction, and yield a fresh copy of the season.

    A caller that changes anything raises the `revision` of the yielded season. That is then saved,
    and `season_changed` is sent on commit.

    Writers to one season take turns, so a resent batch cannot be stored twice, and revisions are in
    the order of their commits: a device that has seen one has seen all those before it.
    """
    with transaction.atomic():
        current = Season.objects.select_for_update(no_key=True).get(pk=season.pk)
        revision = current.revision
        yield current
        if current.revision != revision:
            current.save(update_fields=["revision"])
            announce = partial(season_changed.send_robust, Season, season_id=season.pk)
            transaction.on_commit(announce)
    season.revision, season.settings = current.revision, current.settings
    season.protocol = current.protocol
