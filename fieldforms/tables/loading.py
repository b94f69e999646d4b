"""Store a season folder, so that loading it again changes nothing."""

import json
import uuid
from collections import Counter
from collections.abc import Iterator

from django.db import transaction

from fieldforms.errors import InputError
from fieldforms.models import Season
from fieldforms.seasons import change_protocol, start_season
from fieldforms.sync import Sender, Status, Submission, record
from fieldforms.tables.folder import SeasonFolder

NAMESPACE = uuid.UUID("6f0c1c0e-5d0b-4f0c-9a57-3d1f0e5c7a11")
SOURCE = "season folder"


@transaction.atomic
def load_season(folder: SeasonFolder) -> tuple[Season, int]:
    """The stored season, and how many rows were added to it."""
    protocol = folder.protocol
    submissions = list(_submissions(folder))
    season = Season.objects.filter(slug=protocol.slug).first()
    if season is None:
        season = start_season(protocol=protocol)
    else:
        earlier = set(season.changes.filter(source=SOURCE).values_list("change_id", flat=True))
        if gone := earlier - {submission.change_id for submission in submissions}:
            raise InputError(
                f"{season.slug} was loaded from another version of this folder: {len(gone):,} of "
                "its rows have since been edited or removed. Correct them in the application, or "
                "give this version a slug of its own."
            )
        new = [
            site
            for site in protocol.sites
            if site.name.casefold() not in season.protocol.site_names
        ]
        change_protocol(season=season, author="", sites=[*season.protocol.sites, *new])
    outcomes = record(
        season=season, submissions=submissions, sender=Sender(source=SOURCE), despite_lock=True
    )
    if errors := next((outcome.errors for outcome in outcomes if outcome.errors), None):
        raise InputError(f"The folder does not fit the stored protocol of {season.slug}: {errors}")
    return season, sum(outcome.status == Status.APPLIED for outcome in outcomes)


def _submissions(folder: SeasonFolder) -> Iterator[Submission]:
    """A row's id comes from its cells, and from how many rows just like it came before."""
    for table, rows in folder.tables.items():
        alike: Counter[str] = Counter()
        for cells in rows:
            content = json.dumps({n: c for n, c in cells.items() if c is not None}, sort_keys=True)
            alike[content] += 1
            name = uuid.uuid5(NAMESPACE, f"{table} {content} {alike[content]}")
            yield Submission(table=table, id=name, change_id=name, fields=cells)
