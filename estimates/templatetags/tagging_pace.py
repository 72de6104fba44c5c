"""`{% tagging_pace stock %}`, for the crews' pages, whose views may not import estimates."""

from datetime import date
from typing import Any

from django import template
from django.db.models import Q

from estimates.models import Estimate
from estimates.notes import Note
from estimates.plain import typed
from estimates.report import Verdict
from fisheries.models import Scope, Stock

register = template.Library()
NEWS_FOR_DAYS = 21


@register.inclusion_tag("sample_size/pace.html")
def tagging_pace(scope: Scope) -> dict[str, Any]:
    """The stored verdict on each stock's tagging this season; nothing when none is going on."""
    of_stock = isinstance(scope, Stock)
    judged = Estimate.objects.filter(
        Q(stock=scope) if of_stock else Q(stock__area=scope),
        analysis="sample-size",
        standing=True,
        summary__has_key="pace",
    )
    # By the fields of its `Summary`, as importing the analysis would load SciPy for a crew's page.
    found = judged.values_list("stock__slug", "stock__name", "summary__pace", "summary__as_of")
    paces = [
        {
            "slug": slug,
            "name": "" if of_stock else name,
            "verdict": Verdict.of(typed(Note, pace)),
            "as_of": as_of,
        }
        for slug, name, pace, day in found.order_by("stock__name")
        if (scope.today() - (as_of := date.fromisoformat(day))).days <= NEWS_FOR_DAYS
    ]
    return {"paces": paces}
