"""One-time links, which stand in for a mail server."""

from django.contrib.auth.tokens import default_token_generator
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from fieldforms.models import Role, User


def first_administrator_key() -> str | None:
    """The key to the first-start page. It comes from the secret key, and dies with its use."""
    if User.objects.filter(is_superuser=True).exists():
        return None
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:40]


def first_administrator_path() -> str | None:
    key = first_administrator_key()
    return key and reverse("first-administrator", args=[key])


def password_path(user: User) -> str:
    """Where a person chooses a password. It works until they do, for a week at most."""
    identity = urlsafe_base64_encode(str(user.pk).encode())
    return reverse("choose-password", args=[identity, default_token_generator.make_token(user)])


def may_reset_password(leader: User, person: User) -> bool:
    """Whoever resets a password can sign in with it, so that must gain them nothing."""
    if leader.is_superuser:
        return True
    if person.is_superuser or person.is_regional:
        return False
    led = leader.memberships.filter(role=Role.LEADER).values("project")
    return person.memberships.exists() and not person.memberships.exclude(project__in=led).exists()
