"""The protocol as the text of season.toml."""

import tomllib
from itertools import takewhile

import tomli_w

from fieldforms.errors import InputError
from fieldforms.protocol import Protocol, read_protocol


def to_toml(protocol: Protocol) -> str:
    settings = protocol.model_dump(exclude_none=True)
    return tomli_w.dumps(dict.fromkeys(("slug", "project", "year")) | settings)


def from_toml(text: str) -> Protocol:
    """A comment at the top says where the rows come from, so it is kept as `about`."""
    try:
        settings = tomllib.loads(text)
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"season.toml: {error}.") from error
    comment = takewhile(lambda line: line.startswith("#"), text.splitlines())
    about = " ".join(line.lstrip("# ") for line in comment)
    return read_protocol({"about": about} | settings, source="season.toml")
