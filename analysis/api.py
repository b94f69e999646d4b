from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from analysis.models import Estimate
from fieldforms.api.base import SeasonAPIView

BEFORE_THE_FIRST_RUN: dict[str, object] = {
    "classes": {},
    "total": None,
    "escapement": None,
    "composition": [],
    "cautions": ["The first estimate has not been computed yet."],
}


class EstimateView(SeasonAPIView):
    @extend_schema(operation_id="estimate", tags=["estimate"], responses=OpenApiTypes.OBJECT)
    def get(self, request: Request, slug: str) -> Response:
        """The latest result, as `escapement estimate --json` gives it, and how fresh it is.

        Act on `escapement.estimate` only if `escapement.reliable`, and read `escapement.doubts`.

        `stale` is true while a newer one is due. `failure` says why the last run failed, if it did.
        """
        estimate = Estimate.of(self.season)
        freshness = {
            "stale": estimate.stale,
            "computed_at": estimate.computed_at,
            "failure": estimate.failure or None,
        }
        return Response({**(estimate.result or BEFORE_THE_FIRST_RUN), **freshness})
