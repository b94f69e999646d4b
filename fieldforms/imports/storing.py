"""Store an import in one transaction."""

from itertools import chain

from django.db.models import Max

from fieldforms.db.batches import batches
from fieldforms.errors import InputError
from fieldforms.imports.plan import void_submissions
from fieldforms.imports.preview import NUMBER_USED_TWICE, Preview
from fieldforms.models import Change, Import
from fieldforms.services.form_changes import settings_to_admit
from fieldforms.services.review import accept_flags
from fieldforms.services.seasons import change_protocol
from fieldforms.sync import Sender, record_all
from fieldforms.sync.locking import write_lock


def store(*, preview: Preview, token: str, by: str) -> Import:
    """Store what the preview with this token showed, or raise InputError and store nothing."""
    draft = preview.draft
    with write_lock(draft.season) as season:
        if done := season.imports.filter(key=draft.key).first():
            return done  # the button was pressed twice
        if season.locked:
            raise InputError("The season is locked. Unlock it to import.")
        preview.plan_against(season)
        if preview.needs_mapping or not preview.ready or preview.token != token:
            raise InputError("Your answers or the season have changed. Check this preview again.")
        if preview.sites.added:
            new = preview.protocol.sites[-len(preview.sites.added) :]
            change_protocol(season=season, author=by, sites=[*season.protocol.sites, *new])
        if preview.sites.added_gears:
            change_protocol(
                season=season, author=by, **settings_to_admit(season.protocol, preview.protocol)
            )
        plan, account, before = preview.plan, preview.account(), _last_change()
        voids = void_submissions(preview.voids)
        total = len(plan.added) + len(plan.changed) + len(preview.voids)
        submissions = preview.progress.through(chain(plan.submissions(), voids), "Storing", total)
        shared, earlier = preview.shared_numbers(), season.flags.aggregate(last=Max("pk"))["last"]
        record_all(season, submissions, Sender(name=by, source=preview.source))
        if shared:  # the leader has just answered these
            raised = season.flags.open().filter(code=NUMBER_USED_TWICE, pk__gt=earlier or 0)
            for keys in batches([flag.pk for flag in raised if flag.context["number"] in shared]):
                reason = f"Other fish, as was confirmed when {draft.name} was imported."
                accept_flags(season=season, flags=raised.filter(pk__in=keys), reason=reason, by=by)
        preview.remember()
        done = season.imports.create(
            key=draft.key,
            name=draft.name,
            account=account,
            after_change=before,
            last_change=_last_change(),
            matched=[row_id.hex for row_id in plan.matched],
            imported_by=by,
        )
    if len(preview.sheet_names) == 1:  # a workbook waits, for its other sheets to be imported
        draft.discard()
    return done


def _last_change() -> int:
    return Change.objects.aggregate(last=Max("pk"))["last"] or 0
