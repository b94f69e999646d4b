"""One-time links for choosing a password, which make a mail server unnecessary."""

import re

from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.urls import reverse
from django.utils.crypto import salted_hmac
from django.utils.http import urlsafe_base64_encode

from fieldforms.models import Device, Project, Role, User
from fieldforms.models.people import record_former_member


def first_administrator_key() -> str | None:
    """Return the key to the first-start page, or None once there is an administrator.

    It is derived from the secret key, so nothing has to be stored.
    """
    if User.objects.filter(is_superuser=True).exists():
        return None
    return salted_hmac("first administrator", "", algorithm="sha256").hexdigest()[:40]


def first_administrator_path() -> str | None:
    """Return the path of the first-start page, or None once there is an administrator."""
    key = first_administrator_key()
    return key and reverse("first-administrator", args=[key])


@transaction.atomic
def set_staff_role(*, person: User, administrator: bool, regional: bool) -> None:
    """Replace a person's roles across the installation. Their roles in projects stay."""
    if person.is_superuser and not administrator:
        record_former_member(person, Project.objects.all())
    person.is_superuser, person.is_regional = administrator, regional
    person.save(update_fields=["is_superuser", "is_regional"])


@transaction.atomic
def reset_password(*, person: User, by: User) -> str:
    """Revoke a person's password, sign-ins, tokens and links, and return a new link's path."""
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


def password_path(user: User, issuer: User | None = None) -> str:
    """Return the path of a one-time link at which a person chooses a password.

    With no `issuer`, the link is from whoever runs the server.
    """
    identity = urlsafe_base64_encode(str(user.pk).encode())
    token = f"{issuer.pk if issuer else 0}-{_IssuerTokenGenerator(issuer).make_token(user)}"
    return reverse("choose-password", args=[identity, token])


class PasswordLinkTokenGenerator(PasswordResetTokenGenerator):
    """The checker of password links. A link works only while its issuer could still issue it."""

    def check_token(self, user: AbstractBaseUser | None, token: str | None) -> bool:
        parts = re.fullmatch("([0-9]{1,18})-(.+)", token or "")
        if not (parts and isinstance(user, User)):
            return False
        issuer = User.objects.filter(pk=parts[1], is_active=True).first()
        allowed = may_reset_password(issuer, user) if issuer else parts[1] == "0"
        return allowed and _IssuerTokenGenerator(issuer).check_token(user, parts[2])


class _IssuerTokenGenerator(PasswordResetTokenGenerator):
    def __init__(self, issuer: User | None) -> None:
        super().__init__()
        # With the password, so that resetting a leader also ends the links made on their tablet.
        self.key_salt = f"password link by {issuer and (issuer.pk, issuer.password)}"


def may_reset_password(leader: User, person: User) -> bool:
    """Return whether `leader` may reset `person`'s password.

    Whoever resets a password can sign in with it, so that must give them no access that they lack.
    """
    if leader.is_superuser:
        return True
    if person.is_superuser or person.is_regional:
        return False
    led = leader.memberships.filter(role=Role.LEADER).values("project")
    return person.memberships.exists() and not person.memberships.exclude(project__in=led).exists()
