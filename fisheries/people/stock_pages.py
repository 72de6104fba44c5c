"""A stock's People page: inviting, changing a role, and helping someone back in."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.contrib.auth.models import User
from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.cache import add_never_cache_headers
from django.views.decorators.http import require_POST

from fisheries import store
from fisheries.access import may, signed_in, stock_view
from fisheries.models import Membership, Role, Stock
from fisheries.people import accounts, links
from fisheries.people.forms import ROLES, InvitationForm, RoleForm
from fisheries.people.signing_in import too_many
from fisheries.people.throttling import Limit

INVITATIONS = Limit("invitations", 100, timedelta(hours=1))


@stock_view(Role.MANAGER)
def people(request: HttpRequest, stock: Stock) -> HttpResponse:
    form = InvitationForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return _page(request, stock, form=form)
    if wait := INVITATIONS.count(request.user.pk):
        return too_many(request, wait)
    user: User = form.cleaned_data["who"]
    with transaction.atomic():
        if user.pk is None:
            user.save()
        role = {"role": form.cleaned_data["role"]}
        membership, joined = stock.memberships.get_or_create(user=user, defaults=role)
    if not joined:
        form.add_error("who", f"{user} already works on this stock; change the role in the list.")
        return _page(request, stock, form=form)
    link = "" if user.has_usable_password() else links.password_link(user)
    mailed = accounts.write_to(
        user.email,
        f"You have been added to {stock} in Runcast",
        "people/invitation.txt",
        user=user,
        membership=membership,
        inviter=accounts.name_of(signed_in(request)),
        link=link,
        home=links.absolute("sign-in"),
    )
    if mailed:
        told = f"An e-mail is on its way to {user.email}."
    elif not link:
        told = "They sign in as before."
    elif accounts.may_give_link(signed_in(request), user):
        return _page(request, stock, link=link, invited=user)
    else:
        told = "They have no password yet, and only an administrator can make them a link."
    messages.success(request, f"{user} is added as {_role(membership)}. {told}")
    return redirect("people", stock.slug)


@require_POST
@stock_view(Role.MANAGER)
def change_member(request: HttpRequest, stock: Stock, user_id: int) -> HttpResponse:
    form, leaves = RoleForm(request.POST), "remove" in request.POST
    with store.locked(stock):
        membership = get_object_or_404(stock.memberships, user=user_id)
        if not leaves and not form.is_valid():
            messages.error(request, "Choose one of the roles.")
        elif (leaves or form.cleaned_data["role"] < Role.MANAGER) and _is_last_manager(
            membership, signed_in(request)
        ):
            messages.error(request, "Make someone else a manager first: the stock needs one.")
        elif leaves:
            membership.delete()
            messages.success(request, f"{membership.user} no longer works on {stock}.")
        else:
            membership.role = form.cleaned_data["role"]
            membership.save()
            messages.success(request, f"{membership.user} is now {_role(membership)}.")
    if may(request.user, Role.MANAGER, stock):
        return redirect("people", stock.slug)
    return redirect("overview")


@require_POST
@stock_view(Role.MANAGER)
def give_link(request: HttpRequest, stock: Stock, user_id: int) -> HttpResponse:
    user = get_object_or_404(stock.memberships, user=user_id).user
    if not accounts.may_give_link(signed_in(request), user):
        raise PermissionDenied("Only an administrator can make a link for this person.")
    return _page(request, stock, link=links.password_link(user), invited=user)


def _role(membership: Membership) -> str:
    return "crew" if membership.role == Role.CREW else f"a {membership.get_role_display().lower()}"


def _is_last_manager(membership: Membership, asker: User) -> bool:
    others = membership.stock.memberships.filter(role=Role.MANAGER).exclude(pk=membership.pk)
    return membership.role == Role.MANAGER and not asker.is_superuser and not others.exists()


def _page(request: HttpRequest, stock: Stock, **context: Any) -> HttpResponse:
    in_reach = accounts.in_reach_of(signed_in(request)).filter(pk=OuterRef("user"))
    memberships = stock.memberships.select_related("user").order_by("-role", "user__username")
    context = {
        "form": InvitationForm(),
        "members": memberships.annotate(may_link=Exists(in_reach)),
        "admins": User.objects.filter(is_superuser=True, is_active=True).order_by("username"),
        "roles": ROLES,
        **context,
    }
    response = render(request, "people/people.html", context)
    add_never_cache_headers(response)
    return response
