"""The forms of signing in, of an account and of a stock's people."""

import re
from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.models import User

from fisheries.models import Role
from fisheries.people import accounts
from fisheries.people.models import Token

LONGEST_NAME = 150
ROLES = [(role.value, role.label) for role in Role if role is not Role.ADMIN]


class SignInForm(AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": "That name and password do not match.",
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["username"].label = "E-mail address or user name"

    def clean_username(self) -> str:
        name: str = self.cleaned_data["username"]
        user = accounts.find(name)
        return user.username if user else name


class EmailForm(forms.Form):
    email = forms.EmailField(label="E-mail address", max_length=254)


class ProfileForm(forms.ModelForm[User]):
    class Meta:
        model = User
        fields = ["first_name", "last_name"]
        help_texts = {"last_name": "Your name is shown on what you send and publish."}


class TokenForm(forms.ModelForm[Token]):
    class Meta:
        model = Token
        fields = ["name", "read_only"]
        widgets = {"name": forms.TextInput({"placeholder": "Nightly script"})}


class RoleForm(forms.Form):
    role = forms.TypedChoiceField(choices=ROLES, coerce=int, initial=Role.CREW)


class InvitationForm(RoleForm):
    who = forms.CharField(
        label="E-mail address or user name",
        max_length=LONGEST_NAME,
        help_text="A camp without e-mail can have a plain name, such as weir-camp.",
    )
    field_order = ["who", "role"]

    def clean_who(self) -> User:
        """An existing user, or an unsaved new one."""
        who = User.normalize_username(self.cleaned_data["who"])
        if user := accounts.find(who):
            if not user.is_active:
                raise forms.ValidationError(f"{user} has been disabled; ask an administrator.")
            return user
        user = User(username=who)
        if "@" in who:
            user.email = forms.EmailField(max_length=LONGEST_NAME).clean(who)
        elif not re.fullmatch(rf"[\w.+-]{{1,{LONGEST_NAME}}}", who):
            raise forms.ValidationError(
                "A user name has letters, digits and . + - _ but no spaces."
            )
        user.set_unusable_password()
        return user
