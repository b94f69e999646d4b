"""Forms for accounts, roles and tokens."""

from typing import Any

from django import forms
from django.contrib.auth import password_validation
from django.contrib.auth.forms import UserCreationForm
from django.contrib.auth.validators import UnicodeUsernameValidator
from django.db.models import QuerySet

from fieldforms.models import Role, User


class FirstAdministratorForm(UserCreationForm[User]):
    class Meta:
        model = User
        fields = ["username"]
        help_texts = {"username": ""}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = "At least 8 characters, and not a common one."
        self.fields["password2"].help_text = ""
        self.instance.is_superuser = True


class PersonForm(forms.Form):
    """A form that gives a role to someone who has an account, or to a new person."""

    username = forms.CharField(
        label="User name",
        max_length=150,
        validators=[UnicodeUsernameValidator()],
        help_text="A new name, or that of someone who already signs in here.",
    )
    role = forms.ChoiceField(choices=Role.choices[:2])
    password = forms.CharField(
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="For a new person. Left blank, you get a link where they choose their own.",
    )

    # The page sends this. A script that posts only a name and a role is not asked.
    ask_if_taken = forms.BooleanField(required=False, initial=True, widget=forms.HiddenInput)

    def __init__(self, data: Any, members: QuerySet[User]) -> None:
        super().__init__(data)
        self.members = members

    def clean(self) -> None:
        """Ask before giving the role to an account that the page does not list."""
        person = self.existing_user()
        if not (person and self.cleaned_data["ask_if_taken"]) or self.members.contains(person):
            return
        # The box's name holds the account's id, so a tick does not carry over to another name.
        box = f"same_person_{person.pk}"
        self.fields[box] = forms.BooleanField(
            required=False, label=f"Give this role to the existing account {person}"
        )
        if not self[box].data:
            message = (
                f"Someone already has the user name {person}. If you mean that person, tick the "
                "box below. For a new person, choose another name."
            )
            self.add_error("username", forms.ValidationError(message, code="taken"))

    def clean_password(self) -> str:
        password: str = self.cleaned_data["password"]
        if password and self.existing_user():
            raise forms.ValidationError("That person already has an account. Leave this blank.")
        if password:
            password_validation.validate_password(password)
        return password

    def existing_user(self) -> User | None:
        """Return the user who already has the name that was typed, in any case."""
        return User.objects.filter(username__iexact=self.cleaned_data.get("username", "")).first()

    def role_label(self) -> str:
        """Return the chosen role as the page names it."""
        field = self.fields["role"]
        assert isinstance(field, forms.ChoiceField)
        return str(dict(field.widget.choices)[self.cleaned_data["role"]])

    def get_or_create_user(self) -> User:
        return self.existing_user() or User.objects.create_user(
            self.cleaned_data["username"], password=self.cleaned_data["password"] or None
        )


class StaffForm(PersonForm):
    """A form that makes someone regional staff or an administrator."""

    role = forms.ChoiceField(
        choices=[("is_regional", "Regional staff"), ("is_superuser", "Administrator")]
    )


class TokenForm(forms.Form):
    name = forms.CharField(label="What the token is for", max_length=100)
