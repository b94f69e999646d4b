"""The types of the estimate route's replies, and the OpenAPI schemas derived from them."""

import datetime as dt
from typing import Any, TypedDict

from drf_spectacular.plumbing import resolve_type_hint

from analysis.season.cautions import catalog
from analysis.season.result import Result

PLACEHOLDER_RESULT: dict[str, object] = {
    "classes": {},
    "total": None,
    "escapement": None,
    "composition": [],
    "cautions": [catalog.NOT_COMPUTED().message],
    "caution_details": [catalog.NOT_COMPUTED().as_result()],
}


class ResultState(TypedDict):
    stale: bool
    computed_at: dt.datetime | None
    failure: str | None


class EstimateReply(Result, ResultState):
    """A season's result. Intervals are [low, high] at 95%, and shares run from 0 to 1.

    Before the first run, only the required keys are there. Just after an upgrade, a `stale`
    result may still have the last version's keys.
    """


class NoDatedResult(TypedDict):
    """There is no result for this date: not yet, or because of `failure`."""

    as_of: str
    stale: bool
    failure: str | None
    detail: str


def schema_of(shape: type) -> dict[str, Any]:
    """Return the OpenAPI schema of a TypedDict."""
    schema: dict[str, Any] = resolve_type_hint(shape)  # type: ignore[no-untyped-call]
    _allow_null(schema)
    return schema


def estimate_schema() -> dict[str, Any]:
    """Return the schema of the estimate reply, allowing for a season with no result yet."""
    schema = schema_of(EstimateReply)
    # A stale result of release 0.2.0 has no details.
    always = PLACEHOLDER_RESULT.keys() - {"caution_details"}
    schema["required"] = sorted([*always, *ResultState.__required_keys__])
    for name, placeholder in PLACEHOLDER_RESULT.items():
        if placeholder is None:
            schema["properties"][name]["nullable"] = True
    return schema


def _allow_null(part: object) -> None:
    """Make nullable `enum` and `oneOf` schemas accept null, in place and recursively.

    In OpenAPI 3.0, `nullable` does not reach past an `enum` or into a `oneOf`.
    """
    if isinstance(part, dict):
        if part.get("nullable") is True and "enum" in part:
            part["enum"].append(None)
        if part.get("nullable") is True and "oneOf" in part:
            part["oneOf"][0]["nullable"] = part.pop("nullable")
        part = list(part.values())
    if isinstance(part, list):
        for inner in part:
            _allow_null(inner)
