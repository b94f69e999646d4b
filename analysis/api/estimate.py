"""The route that gives a season's estimate."""

import datetime as dt
from collections.abc import Collection

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.api.schema import (
    PLACEHOLDER_RESULT,
    NoDatedResult,
    ResultState,
    estimate_schema,
    schema_of,
)
from analysis.models import Estimate, Question
from analysis.recompute.on_request import ask
from fieldforms.api.base import SeasonAPIView
from fieldforms.api.filters import RowFilter
from fieldforms.api.queries import StrictQuery
from fieldforms.api.row_schemas import FIELD_ERRORS


class EstimateQuery(StrictQuery):
    as_of = serializers.DateField(required=False, help_text="Leave out the rows dated later.")

    def unsupported_names(self) -> Collection[str]:
        return [*RowFilter().fields]


class EstimateView(SeasonAPIView):
    @extend_schema(
        operation_id="estimate",
        tags=["estimate"],
        parameters=[EstimateQuery],
        responses={
            200: estimate_schema(),
            202: schema_of(NoDatedResult),
            400: FIELD_ERRORS,
            422: schema_of(NoDatedResult),
        },
    )
    def get(self, request: Request, slug: str) -> Response:
        """Get the latest result, as `escapement estimate --json` gives it, and how fresh it is.

        Act on `escapement.estimate` only if `escapement.reliable`, and read `escapement.doubts`.

        `stale` is true while a newer one is due. `failure` says why the last run failed, if it did.

        With `as_of`, the reply is 202 until there is a result for that day, and 422 if its
        analysis failed. Ask again while `stale` is true.
        """
        if day := EstimateQuery.parse(request).get("as_of"):
            return _dated_response(ask(self.season, as_of=day), day)
        estimate = Estimate.of(self.season)
        return Response({**(estimate.result or PLACEHOLDER_RESULT), **_state(estimate)})


def _dated_response(question: Question, day: dt.date) -> Response:
    """Return the result as of a day, or 202 if it is not ready, or 422 if it failed."""
    if question.current_result:
        return Response({**question.current_result, **_state(question)})
    failure = None if question.stale else question.failure
    detail = "could not be computed" if failure else "is not ready yet. Ask again"
    reply = NoDatedResult(
        as_of=day.isoformat(),
        stale=question.stale,
        failure=failure,
        detail=f"The result as of {day} {detail}.",
    )
    return Response(reply, 422) if failure else Response(reply, 202, headers={"Retry-After": "1"})


def _state(stored: Estimate | Question) -> ResultState:
    return ResultState(
        stale=stored.stale, computed_at=stored.computed_at, failure=stored.failure or None
    )
