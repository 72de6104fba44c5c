"""What every page knows."""

from typing import Any

from django.http import HttpRequest

from fisheries.access import role_of
from fisheries.models import Role


def site(request: HttpRequest) -> dict[str, Any]:
    role = role_of(request) or 0
    return {
        "scope": getattr(request, "scope", None),
        "stock": getattr(request, "stock", None),
        "is_crew": role >= Role.CREW,
        "is_manager": role >= Role.MANAGER,
    }
