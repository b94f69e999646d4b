"""Writing and reading the protocol as the text of season.toml."""

import tomllib
from itertools import takewhile
from typing import Any

import tomli_w

from fieldforms.errors import InputError
from fieldforms.protocol import FormSettings, Protocol, read_protocol
from fieldforms.protocol.form_settings import default_pit_tag_types
from fieldforms.species import starting_values

WRITTEN_IF_SET = [name for name in FormSettings.model_fields if name not in ("heads", "plausible")]

IMPORT_KEY = "import"


def to_toml(protocol: Protocol) -> str:
    """Return the protocol as TOML, leaving out the form settings that are at their defaults.

    A `columns = []` would keep a leader from adding `[[columns]]`, and a Latin name that only
    follows from the species would outlast a change of it. Release 0.2.0 refuses a file that has
    `pit_tag_types`, so that too is written only when it differs from its default.
    """
    settings = protocol.model_dump(exclude_none=True)
    usual = FormSettings.model_validate({}).model_dump()
    start = starting_values(protocol.species, protocol.length_type)
    start = start | {"pit_tag_types": default_pit_tag_types(protocol.tag_types)}
    for name in WRITTEN_IF_SET:
        if settings[name] == start.get(name, usual[name]):
            del settings[name]
    if not {"species", "length_type"} & settings.keys() and (
        settings["plausible"]["length_mm"] == usual["plausible"]["length_mm"]
    ):
        del settings["plausible"]["length_mm"]
    for tags in settings["tags"]["issued"]:
        if not tags["prefix"]:
            del tags["prefix"]
    return tomli_w.dumps(dict.fromkeys(("slug", "project", "year")) | settings)


def from_toml(text: str) -> Protocol:
    """Parse and validate the text of season.toml.

    A comment at the top says where the rows come from, so it is kept as `about`.
    """
    settings = {name: value for name, value in _parse_toml(text).items() if name != IMPORT_KEY}
    comment = takewhile(lambda line: line.startswith("#"), text.splitlines())
    about = " ".join(line.lstrip("# ") for line in comment)
    return read_protocol({"about": about} | settings, source="season.toml")


def import_blocks(text: str) -> object:
    """Return the `[[import]]` blocks of season.toml, not yet validated.

    They say how to read the files beside it, and are no part of the protocol.
    """
    return _parse_toml(text).get(IMPORT_KEY, [])


def _parse_toml(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"season.toml: {error}.") from error
