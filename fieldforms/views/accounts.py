"""The pages for the first administrator, and for a person's own password and tokens."""

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth.forms import PasswordChangeForm
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.crypto import constant_time_compare
from django.views.decorators.http import require_POST

from fieldforms.access import MemberRequest, public_view, signed_in
from fieldforms.forms.people import FirstAdministratorForm, TokenForm
from fieldforms.models import Token
from fieldforms.services.accounts import first_administrator_key
from fieldforms.views.base import redirect_with_secret, render_secret


@public_view
@transaction.atomic
def first_administrator(request: HttpRequest, key: str) -> HttpResponse:
    """Create the installation's first administrator, for whoever has the first-start link."""
    if not constant_time_compare(key, first_administrator_key() or ""):
        return render(request, "accounts/link_used.html", status=404)
    form = FirstAdministratorForm(request.POST or None)
    if form.is_valid():
        login(request, form.save(), backend="django.contrib.auth.backends.ModelBackend")
        return redirect("new-project")
    return render(request, "accounts/first_administrator.html", {"form": form})


@signed_in
def account(request: MemberRequest) -> HttpResponse:
    """Show a person's account page, and change their password or issue them a token."""
    changing = "new_password1" in request.POST
    password_form = PasswordChangeForm(request.user, request.POST if changing else None)
    password_form.fields["old_password"].widget.attrs.pop("autofocus")
    password_form.fields["new_password1"].help_text = "At least 8 characters, and not a common one."
    password_form.fields["new_password2"].help_text = ""
    if password_form.is_valid():
        update_session_auth_hash(request, password_form.save())
        messages.success(request, "Your password is changed.")
        return redirect("account")
    token_form = TokenForm(request.POST if "name" in request.POST else None)
    if token_form.is_valid():
        key = Token.issue(request.user, token_form.cleaned_data["name"])
        return redirect_with_secret(request, {"key": key})
    context = {"password_form": password_form, "token_form": token_form}
    if request.method != "POST" and "secret" in request.GET:
        gone = "A token is shown only once. If it was lost, revoke it and make another."
        return render_secret(request, "accounts/account.html", context, gone=gone)
    return render(request, "accounts/account.html", context)


@signed_in
@require_POST
def revoke_token(request: MemberRequest, pk: int) -> HttpResponse:
    if request.user.tokens.filter(pk=pk).delete()[0]:
        messages.success(request, "The token is revoked.")
    return redirect("account")
