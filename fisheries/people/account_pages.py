"""A person's own page: name, e-mail address, password and API tokens."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_required
from django.contrib.auth.forms import PasswordChangeForm, SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from fisheries.access import signed_in
from fisheries.people import accounts, links
from fisheries.people.forms import EmailForm, ProfileForm, TokenForm
from fisheries.people.models import Token
from fisheries.people.signing_in import GUESSES, HOUR, too_many
from fisheries.people.throttling import Limit

EMAIL_CHANGES = Limit("e-mail changes", 5, HOUR)


@login_required
def account(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = ProfileForm(request.POST if request.method == "POST" else None, instance=user)
    if form.is_valid():
        form.save(commit=False).save(update_fields=list(form.fields))
        messages.success(request, "Your name is saved.")
        return redirect("account")
    memberships = user.memberships.select_related("stock").order_by("stock__name")
    context = {
        "form": form,
        "memberships": memberships,
        "areas": user.area_memberships.select_related("area").order_by("area__name"),
        "sends_email": settings.RUNCAST_SENDS_EMAIL,
    }
    return render(request, "people/account.html", context)


@login_required
def change_email(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    form = EmailForm(request.POST if request.method == "POST" else None)
    if form.is_valid():
        if wait := EMAIL_CHANGES.count(user.pk):
            return too_many(request, wait)
        address = form.cleaned_data["email"]
        subject, link = "Confirm your address for Runcast", links.email_link(user, address)
        if accounts.write_to(address, subject, "people/confirm_email.txt", user=user, link=link):
            messages.success(request, f"To finish, open the link that was sent to {address}.")
            return redirect("account")
        form.add_error(None, "No e-mail could be sent, so your address stays as it was.")
    return render(request, "people/change_email.html", {"form": form})


@require_GET
@login_required
def confirm_email(request: HttpRequest, token: str) -> HttpResponse:
    user = signed_in(request)
    if not (address := links.confirmed_email(user, token)):
        messages.error(request, "That link is used, out of date, or for another account.")
    elif accounts.find(address) not in (None, user):
        messages.error(request, f"{address} already belongs to another account.")
    else:
        user.email = address
        user.save(update_fields=["email"])
        messages.success(request, f"Your address is now {address}.")
    return redirect("account")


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
