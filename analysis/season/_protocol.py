"""The protocol as the library takes it, and the random streams that its seed gives."""

import zlib
from collections.abc import Mapping
from typing import Any, get_args

import numpy as np

from analysis.season._errors import SeasonError, require
from analysis.season.result import Source
from fieldforms.protocol import InputError, Protocol, read_partial_protocol

#: A stored season's protocol, or the content of `season.toml` as tomllib or JSON gives it.
ProtocolLike = Protocol | Mapping[str, Any]


def as_protocol(settings: ProtocolLike) -> Protocol:
    """Return settings as a `Protocol`. Raise `SeasonError` if the analysis cannot use them."""
    if isinstance(settings, Protocol):
        return settings
    try:
        protocol = read_partial_protocol(settings)
    except InputError as error:
        raise SeasonError(str(error)) from None
    if protocol.replicates < 2:
        raise SeasonError(f"replicates: a bootstrap needs at least 2, not {protocol.replicates}.")
    require("goal_class", protocol.goal_class, protocol.class_names)
    for size in protocol.size_classes:
        for name in size.fraction_of:
            require("from_fraction.of", name, protocol.class_names)
    require("strata.marking", protocol.strata.marking_by, ["site", "gear"])
    require("composition_from", protocol.decisions.composition_from, get_args(Source))
    return protocol


def random_stream(protocol: Protocol, *purpose: str) -> np.random.Generator:
    """Return a generator for one purpose, so that a new fish moves only the figures it is in."""
    seed = abs(protocol.bootstrap_seed)
    return np.random.default_rng([seed, zlib.crc32("/".join(purpose).encode())])
