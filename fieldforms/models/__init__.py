"""The models: one for each field form, and those for seasons, people, history and review."""

from fieldforms.models.cwt import CwtDay, CwtHead
from fieldforms.models.effort import Drift, DriftDay, SetNetShift
from fieldforms.models.fish import Capture, Inspection
from fieldforms.models.history import Change, Conflict, ProtocolChange
from fieldforms.models.imports import ConfirmedLayout, Import, RememberedAnswer
from fieldforms.models.incidents import MammalIncident
from fieldforms.models.office import Exclusion, Harvest, HeadResult, ScaleAge
from fieldforms.models.people import Membership, Role, Token, User
from fieldforms.models.review import Device, Flag, Proofreading
from fieldforms.models.row import Row
from fieldforms.models.season_form import SeasonForm
from fieldforms.models.seasons import Project, Season
from fieldforms.models.surveys import PeakSurvey, SurveyDay
from fieldforms.protocol import FormSettings

# Every form, by the name of its table, in the order of a season's work.
FORMS: dict[str, type[Row]] = {
    form.table: form
    for form in (
        Capture,
        DriftDay,
        Drift,
        SetNetShift,
        Inspection,
        SurveyDay,
        CwtDay,
        CwtHead,
        PeakSurvey,
        MammalIncident,
        ScaleAge,
        HeadResult,
        Harvest,
        Exclusion,
    )
}
# The two that hold one fish a row.
FISH = (Capture.table, Inspection.table)


def forms_under(settings: FormSettings) -> dict[str, SeasonForm]:
    """Return every form as a protocol has it, keyed by table name."""
    return {table: model.under(settings) for table, model in FORMS.items()}


__all__ = [
    "FISH",
    "FORMS",
    "Capture",
    "Change",
    "ConfirmedLayout",
    "Conflict",
    "CwtDay",
    "CwtHead",
    "Device",
    "Drift",
    "DriftDay",
    "Exclusion",
    "Flag",
    "Harvest",
    "HeadResult",
    "Import",
    "Inspection",
    "MammalIncident",
    "Membership",
    "PeakSurvey",
    "Project",
    "Proofreading",
    "ProtocolChange",
    "RememberedAnswer",
    "Role",
    "Row",
    "ScaleAge",
    "Season",
    "SeasonForm",
    "SetNetShift",
    "SurveyDay",
    "Token",
    "User",
    "forms_under",
]
