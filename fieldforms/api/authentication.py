"""API token authentication, and its entry in the OpenAPI schema."""

from typing import Any

from drf_spectacular.extensions import OpenApiAuthenticationExtension
from rest_framework.authentication import TokenAuthentication
from rest_framework.exceptions import AuthenticationFailed

from fieldforms.models import Token, User


class HashedTokenAuthentication(TokenAuthentication):
    """Token authentication that looks a key up by its digest, since keys are not stored."""

    def authenticate_credentials(self, key: str) -> tuple[User, Token]:
        tokens = Token.objects.select_related("user").filter(user__is_active=True)
        if token := tokens.filter(digest=Token.digest_of(key)).first():
            return token.user, token
        raise AuthenticationFailed("This token is not known, or has been revoked.")


class HashedTokenScheme(OpenApiAuthenticationExtension):  # type: ignore[no-untyped-call]
    target_class = HashedTokenAuthentication
    name = "token"

    def get_security_definition(self, auto_schema: Any) -> dict[str, str]:
        about = "The word Token, a space, and a key from `escapement token USER`."
        return {"type": "apiKey", "in": "header", "name": "Authorization", "description": about}
