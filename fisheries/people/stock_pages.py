"""The People page of a stock or an area: inviting, changing a role, and helping someone back in."""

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
from fisheries.models import Area, AreaMembership, Membership, Role, Scope, Stock
from fisheries.people import accounts, links
from fisheries.people.forms import ROLES, InvitationForm, RoleForm
from fisheries.people.members import as_role, holders, stock_workers
from fisheries.people.signing_in import too_many
from fisheries.people.throttling import Limit
from fisheries.routes import url_of

INVITATIONS = Limit("invitations", 100, timedelta(hours=1))


@stock_view(Role.MANAGER)
def people(request: HttpRequest, scope: Scope) -> HttpResponse:
    form = InvitationForm(request.POST if request.method == "POST" else None)
    if not form.is_valid():
        return _page(request, scope, form=form)
    if wait := INVITATIONS.count(request.user.pk):
        return too_many(request, wait)
    user, role = form.cleaned_data["who"], form.cleaned_data["role"]
    with transaction.atomic():
        if user.pk is None:
            user.save()
        if (held := _through_area(scope, user)) >= role:
            form.add_error("who", f"{user} is already {as_role(held)} in all of {scope.area}.")
        elif not scope.memberships.get_or_create(user=user, defaults={"role": role})[1]:
            cause = f"{user} already works on this {_noun(scope)}; change the role in the list."
            form.add_error("who", cause)
    if form.errors:
        return _page(request, scope, form=form)
    link = "" if user.has_usable_password() else links.password_link(user)
    mailed = accounts.write_to(
        user.email,
        f"You have been added to {scope} in Runcast",
        "people/invitation.txt",
        user=user,
        scope=scope,
        role=Role(role).label.lower(),
        inviter=accounts.name_of(signed_in(request)),
        link=link,
        home=links.absolute("sign-in"),
    )
    if mailed:
        told = f"An e-mail is on its way to {user.email}."
    elif not link:
        told = "They sign in as before."
    elif accounts.may_give_link(signed_in(request), user):
        return _page(request, scope, link=link, invited=user)
    else:
        told = "They have no password yet, and only an administrator can make them a link."
    messages.success(request, f"{user} is added as {as_role(role)}. {told}")
    return redirect(url_of(scope, "people"))


@require_POST
@stock_view(Role.MANAGER)
def change_member(request: HttpRequest, scope: Scope, user_id: int) -> HttpResponse:
    form, leaves = RoleForm(request.POST), "remove" in request.POST
    with store.locked(scope):
        membership = _membership(scope, user_id)
        if leaves or form.is_valid():
            _change(request, scope, membership, None if leaves else form.cleaned_data["role"])
        else:
            messages.error(request, "Choose one of the roles.")
    if may(request.user, Role.MANAGER, scope):
        return redirect(url_of(scope, "people"))
    return redirect("overview")


@require_POST
@stock_view(Role.MANAGER)
def give_link(request: HttpRequest, scope: Scope, user_id: int) -> HttpResponse:
    user = _membership(scope, user_id).user
    if not accounts.may_give_link(signed_in(request), user):
        raise PermissionDenied("Only an administrator can make a link for this person.")
    return _page(request, scope, link=links.password_link(user), invited=user)


def _membership(scope: Scope, user_id: int) -> Membership | AreaMembership:
    if isinstance(scope, Area):
        return get_object_or_404(scope.memberships, user=user_id)
    return get_object_or_404(scope.memberships, user=user_id)


@transaction.atomic
def _change(
    request: HttpRequest, scope: Scope, membership: Membership | AreaMembership, role: int | None
) -> None:
    """A `role` of None takes it away. Only an admin may leave the scope without a manager."""
    user, managed = membership.user, membership.role == Role.MANAGER
    if role is None:
        membership.delete()
    else:
        membership.role = role
        membership.save()
    if managed and not signed_in(request).is_superuser and not holders(scope, Role.MANAGER):
        transaction.set_rollback(True)
        messages.error(request, f"Make someone else a manager first: the {_noun(scope)} needs one.")
    elif kept := _higher_roles(scope, user, role or 0):
        now = f"is now {as_role(role)} here" if role else "is taken off this list"
        messages.warning(request, f"{user} {now}, but is still {kept}.")
    elif role:
        messages.success(request, f"{user} is now {as_role(role)}.")
    else:
        messages.success(request, f"{user} no longer works on {scope}.")


def _higher_roles(scope: Scope, user: User, than: int) -> str:
    """Those held in the stock's area, or in the area's stocks."""
    if isinstance(scope, Stock):
        held = _through_area(scope, user)
        return f"{as_role(held)} in all of {scope.area}" if held > than else ""
    own = user.memberships.filter(stock__area=scope, role__gt=than).select_related("stock")
    return ", and ".join(f"{as_role(each.role)} of {each.stock}" for each in own)


def _through_area(scope: Scope, user: User) -> int:
    """The role that a stock has from its area. 0 for none."""
    held = user.area_memberships.filter(area=scope.area_id).values_list("role", flat=True)
    return (held.first() or 0) if isinstance(scope, Stock) else 0


def _noun(scope: Scope) -> str:
    return "area" if isinstance(scope, Area) else "stock"


def _page(request: HttpRequest, scope: Scope, **context: Any) -> HttpResponse:
    in_reach = accounts.in_reach_of(signed_in(request)).filter(pk=OuterRef("user"))
    memberships = scope.memberships.select_related("user").order_by("-role", "user__username")
    context = {
        "form": InvitationForm(),
        "noun": _noun(scope),
        "members": memberships.annotate(may_link=Exists(in_reach)),
        "admins": User.objects.filter(is_superuser=True, is_active=True).order_by("username"),
        "roles": ROLES,
        **context,
    }
    if isinstance(scope, Area):
        given = dict(scope.memberships.values_list("user", "role"))
        context["workers"] = [
            (worker, worker.user.pk in given)
            for worker in stock_workers(scope)
            if any(each.role > given.get(each.user_id, 0) for each in worker.memberships)
        ]
    else:
        of_area = AreaMembership.objects.filter(area=scope.area_id).select_related("user")
        context["of_area"] = of_area.order_by("-role", "user__username")
        context["shared"] = scope.area.stocks.count() > 1
        context["manages_area"] = may(request.user, Role.MANAGER, scope.area)
    response = render(request, "people/people.html", context)
    add_never_cache_headers(response)
    return response
