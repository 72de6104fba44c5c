"""What the pages about records read from a request."""

from django.http import Http404, HttpRequest
from django.utils.http import url_has_allowed_host_and_scheme

from fisheries.kinds import kinds_of
from fisheries.kinds.definition import Kind
from fisheries.models import Scope


def kind_named(scope: Scope, name: str) -> Kind:
    if name not in kinds_of(scope):
        raise Http404
    return kinds_of(scope)[name]


def way_back(request: HttpRequest, otherwise: str) -> str:
    """The page that sent the user here, if it is one of ours."""
    address = request.GET.get("next", "")
    ours = address.startswith("/") and url_has_allowed_host_and_scheme(address, None)
    return address if ours and address.isprintable() else otherwise
