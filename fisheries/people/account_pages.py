"""A person's own page: name, password and API tokens."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from fisheries.access import signed_in
from fisheries.people.forms import ProfileForm, TokenForm
from fisheries.people.models import Token
from fisheries.people.signing_in import GUESSES, too_many


@login_required
def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = ProfileForm(request.POST if request.method == "POST" else None, instance=user)
    if form.is_valid():
        form.save(commit=False).save(update_fields=list(form.fields))
        messages.success(request, "Your name is saved.")
        return redirect("account")
    memberships = user.memberships.select_related("stock").order_by("stock__name")
    return render(request, "people/account.html", {"form": form, "memberships": memberships})


@login_required
def change_password(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form_class = PasswordChangeForm if user.has_usable_password() else SetPasswordForm
    form = form_class(user, request.POST if request.method == "POST" else None)
    if form.is_bound and (wait := GUESSES.count(user.username)):
        return too_many(request, wait)
    if form.is_valid():
        update_session_auth_hash(request, form.save())
        GUESSES.forget(user.username)
        messages.success(request, "Your password is saved, and your other browsers are signed out.")
        return redirect("account")
    return render(request, "people/change_password.html", {"form": form})


@never_cache
@login_required
def tokens(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = TokenForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {"form": form, "address": settings.RUNCAST_URL}
    if form.is_valid():
        # Shown in this answer alone: a message or the session would store the secret.
        context |= {"secret": Token.issue(user, **form.cleaned_data), "form": TokenForm()}
    return render(request, "people/tokens.html", context | {"tokens": user.tokens.all()})


@require_POST
@login_required
def revoke_token(request: HttpRequest, token_id: int) -> HttpResponse:
    token = get_object_or_404(signed_in(request).tokens, pk=token_id)
    token.delete()
    messages.success(request, f"The token “{token}” no longer works.")
    return redirect("tokens")
