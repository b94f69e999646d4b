"""A season's protocol: the contents of season.toml, checked, with defaults filled in."""

from fieldforms.errors import InputError
from fieldforms.protocol.auxiliary import CatchRateYear, Fecundity
from fieldforms.protocol.decisions import Decision, Decisions
from fieldforms.protocol.design import Objectives, Site, SizeClass, SizeFraction, Strata
from fieldforms.protocol.form_settings import FormSettings, Heads, Plausible
from fieldforms.protocol.partial import read_partial_protocol
from fieldforms.protocol.season import AGE_ERROR_CODES, Protocol, read_protocol
from fieldforms.protocol.setting_types import (
    Bounds,
    Count,
    Event,
    Name,
    Prose,
    Section,
    Share,
    fold,
)
from fieldforms.protocol.tags import TagRange, Tags, normalize_prefix

__all__ = [
    "AGE_ERROR_CODES",
    "Bounds",
    "CatchRateYear",
    "Count",
    "Decision",
    "Decisions",
    "Event",
    "Fecundity",
    "FormSettings",
    "Heads",
    "InputError",
    "Name",
    "Objectives",
    "Plausible",
    "Prose",
    "Protocol",
    "Section",
    "Share",
    "Site",
    "SizeClass",
    "SizeFraction",
    "Strata",
    "TagRange",
    "Tags",
    "fold",
    "normalize_prefix",
    "read_partial_protocol",
    "read_protocol",
]
