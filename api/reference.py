"""The schema, the page that shows it, and the answer to an address that is not in it."""

from functools import cache
from typing import Any

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import redirect, render
from django.urls import Resolver404, resolve
from django.views.decorators.csrf import csrf_exempt
from django.views.decorators.http import conditional_page, require_safe
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer, OpenApiYamlRenderer

from api.errors import ApiError

RENDERERS: dict[str, Any] = {"json": OpenApiJsonRenderer, "yaml": OpenApiYamlRenderer}


@require_safe
@conditional_page
def schema(request: HttpRequest) -> HttpResponse:
    """JSON, which YAML readers take too, unless `format=yaml` is asked for."""
    language = "yaml" if request.GET.get("format") == "yaml" else "json"
    return HttpResponse(_rendered(language), content_type=f"application/{language}")


@require_safe
def docs(request: HttpRequest) -> HttpResponse:
    return render(request, "api/docs.html")


@csrf_exempt
def not_found(request: HttpRequest, rest: str = "") -> HttpResponse:
    if not rest:
        return redirect("api-docs")
    try:
        lacks_slash = resolve(f"{request.path_info}/").func is not not_found
    except Resolver404:
        lacks_slash = False
    if lacks_slash:  # 308, so that a POST stays one
        whole = request.get_full_path(force_append_slash=True)
        return redirect(whole, permanent=True, preserve_request=True)
    message = "The API has no such route; /api/v1/docs/ lists them."
    return JsonResponse(ApiError(404, message).body(), status=404)


@cache
def _rendered(language: str) -> bytes:
    described = SchemaGenerator().get_schema(public=True)  # type: ignore[no-untyped-call]
    return bytes(RENDERERS[language]().render(described, renderer_context={}))
