"""The route from which a device pulls what it needs to work offline."""

import hashlib
import json
from typing import Any

from django.middleware.csrf import get_token
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from fieldforms.api.base import SeasonAPIView
from fieldforms.checks import CHECKS
from fieldforms.models import Role, Season, forms_under
from fieldforms.sync.pulling import changes_since


def declarations(
    season: Season, username: str, role: Role, *, regional: bool = False
) -> dict[str, Any]:
    """Return the season's protocol, forms and checks for a device, with a digest of them."""
    declared = {
        "slug": season.slug,
        "title": str(season),
        "user": username,
        "role": role,
        "regional": regional,
        "protocol": season.protocol.as_json(),
        "forms": [form.describe() for form in forms_under(season.protocol).values()],
        "checks": [check.describe(season.protocol) for check in CHECKS.values()],
    }
    return declared | {"digest": hashlib.sha256(json.dumps(declared).encode()).hexdigest()[:16]}


class PullSerializer(serializers.Serializer[Any]):
    since = serializers.IntegerField(
        min_value=0, max_value=10**15, default=0, help_text="The last reply's `until`."
    )
    edition = serializers.UUIDField(required=False, help_text="The last reply's.")
    digest = serializers.CharField(required=False, help_text="Of the declarations already held.")


class ChangesView(SeasonAPIView):
    @extend_schema(
        operation_id="changes",
        tags=["sync"],
        parameters=[PullSerializer],
        responses=OpenApiTypes.OBJECT,
    )
    def get(self, request: Request, slug: str) -> Response:
        """Rows and flags that changed after `since`, with blank cells left out.

        Ask again from `until` while `more` is true. A reply whose `since` is 0 starts over.
        `declarations` (the protocol, forms and checks) comes along unless `digest` matches.
        """
        query = PullSerializer(data=request.query_params)
        query.is_valid(raise_exception=True)
        params, season = query.validated_data, self.season
        another_copy = params.get("edition", season.edition) != season.edition
        since = 0 if another_copy or params["since"] > season.revision else params["since"]
        reply = {"since": since} | changes_since(season, since)
        declared = declarations(
            season, self.user.username, self.role, regional=self.user.is_regional
        )
        if declared["digest"] != params.get("digest"):
            reply["declarations"] = declared
        if request.auth is None:
            get_token(request._request)  # renews the cookie that a device's next batch needs
        return Response(reply, headers={"Cache-Control": "no-store"})
