from typing import Any

from django.contrib.auth.models import User
from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser
from django.db import transaction

from fisheries.management.arguments import area_named, stock_named
from fisheries.models import Role, Scope
from fisheries.people import accounts, links
from fisheries.people.management.arguments import user_named


class Command(BaseCommand):
    help = "Add or list people, print a link for one, or switch one off."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)
        add = actions.add_parser("add", help="create a user, or give an existing one a role")
        add.add_argument("name")
        add.add_argument("--role", required=True, choices=[role.name.lower() for role in Role])
        add.add_argument("--stock", action="append", default=[], metavar="SLUG")
        add.add_argument(
            "--area", action="append", default=[], metavar="SLUG", help="with all of its stocks"
        )
        add.add_argument("--email", default="", help="for password resets, bulletins and alerts")
        actions.add_parser("list", help="everyone, with their roles")
        link = actions.add_parser("link", help="print a link for choosing a new password")
        link.add_argument("name")
        off = actions.add_parser("disable", help="take away every role, token and way to sign in")
        off.add_argument("name")

    @transaction.atomic
    def handle(self, *args: Any, **options: Any) -> None:
        match options["action"]:
            case "add":
                role = Role[options["role"].upper()]
                if role is Role.ADMIN and (options["stock"] or options["area"]):
                    raise CommandError("An admin has every stock; leave out --stock and --area.")
                scopes: list[Scope] = [*map(stock_named, options["stock"])]
                scopes += map(area_named, options["area"])
                self._add(options["name"], role, scopes, options["email"])
            case "list":
                people = User.objects.prefetch_related(
                    "memberships__stock", "area_memberships__area"
                )
                for user in people.order_by("username"):
                    self.stdout.write(_describe(user))
            case "link":
                self.stdout.write(links.password_link(user_named(options["name"])))
            case "disable":
                self._disable(user_named(options["name"]))

    def _add(self, name: str, role: Role, scopes: list[Scope], email: str) -> None:
        user = accounts.find(name) or User(username=name, email=name if "@" in name else "")
        if (holder := accounts.find(email)) and holder != user:
            raise CommandError(f"{email} is already the address of {holder}.")
        if user.pk is None:
            user.set_unusable_password()
        user.email, user.is_active = email or user.email, True
        user.is_superuser = user.is_superuser or role is Role.ADMIN
        try:
            user.full_clean()
        except ValidationError as error:
            raise CommandError(f'"{name}" cannot be added: {error.messages[0]}') from None
        user.save()
        for scope in scopes:
            scope.memberships.update_or_create(user=user, defaults={"role": role})
        self.stdout.write(_describe(user))
        if not scopes and role is not Role.ADMIN:
            self.stdout.write(
                "A role is held in a stock or an area: name each with --stock or --area."
            )
        if not user.has_usable_password():
            self.stdout.write(f"Choose a password at {links.password_link(user)}")

    def _disable(self, user: User) -> None:
        user.is_active = user.is_superuser = False
        user.set_unusable_password()
        user.save()
        user.tokens.all().delete()
        user.memberships.all().delete()
        user.area_memberships.all().delete()
        self.stdout.write(_describe(user))


def _describe(user: User) -> str:
    places = [(m.role, f"the area {m.area.slug}") for m in user.area_memberships.all()]
    places += [(m.role, m.stock.slug) for m in user.memberships.all()]
    roles = [f"{Role(role).label.lower()} of {place}" for role, place in places]
    held = ", ".join(["admin", *roles] if user.is_superuser else roles) or "no stocks"
    return f"{user.username}: {held if user.is_active else 'disabled'}"
