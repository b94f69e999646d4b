"""One-time links, which stand in for a mail server."""

import re

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from fieldforms.models import Device, Role, User


def first_administrator_key() -> str | None:
    """The key to the first-start page. It comes from the secret key, and dies with its use."""
    if User.objects.filter(is_superuser=True).exists():
        return None
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:40]


def first_administrator_path() -> str | None:
    key = first_administrator_key()
    return key and reverse("first-administrator", args=[key])


@transaction.atomic
def reset_password(*, person: User, by: User) -> str:
    """End a person's password, sign-ins, tokens and earlier links, and give a new link's path."""
    if person == by:
        raise PermissionDenied("Change your own password on your account page.")
    if not may_reset_password(by, person):
        raise PermissionDenied(f"{person} has a role outside your projects. Ask an administrator.")
    # This stores a new random value. Sign-ins and links are signed with the old one, and so end.
    person.set_unusable_password()
    person.save(update_fields=["password"])
    person.tokens.all().delete()
    Device.objects.filter(user=person.username).update(session_key="")
    return password_path(person, by)


def password_path(user: User, maker: User | None = None) -> str:
    """Where a person chooses a password. With no maker, it is the server's operator's link."""
    identity = urlsafe_base64_encode(str(user.pk).encode())
    token = f"{maker.pk if maker else 0}-{_MakersTokens(maker).make_token(user)}"
    return reverse("choose-password", args=[identity, token])


class PasswordLinks(PasswordResetTokenGenerator):
    """A link names its maker, and works only while they could still make it."""

    def check_token(self, user: AbstractBaseUser | None, token: str | None) -> bool:
        parts = re.fullmatch("([0-9]{1,18})-(.+)", token or "")
        if not (parts and isinstance(user, User)):
            return False
        maker = User.objects.filter(pk=parts[1], is_active=True).first()
        allowed = may_reset_password(maker, user) if maker else parts[1] == "0"
        return allowed and _MakersTokens(maker).check_token(user, parts[2])


class _MakersTokens(PasswordResetTokenGenerator):
    def __init__(self, maker: User | None) -> None:
        super().__init__()
        # With the password, so that resetting a leader also ends the links made on their tablet.
        self.key_salt = f"password link by {maker and (maker.pk, maker.password)}"


def may_reset_password(leader: User, person: User) -> bool:
    """Whoever resets a password can sign in with it, so that must gain them nothing."""
    if leader.is_superuser:
        return True
    if person.is_superuser or person.is_regional:
        return False
    led = leader.memberships.filter(role=Role.LEADER).values("project")
    return person.memberships.exists() and not person.memberships.exclude(project__in=led).exists()
