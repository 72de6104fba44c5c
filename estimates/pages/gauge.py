"""A range as a small bar, laid over a goal."""

from django.utils.html import escape
from django.utils.safestring import SafeString, mark_safe


def gauge(
    fish: tuple[float, float, float],
    goal: tuple[float, float | None] | None,
    label: str,
    full: float,
) -> SafeString:
    """`fish` are the low end, the middle and the high end. `full` is the figure at the right."""
    low, middle, high = fish

    def share(number: float) -> str:
        return f"{100 * number / full:.1f}%"

    parts = ['<line class="grid" x2="100%" y1="11" y2="11" stroke-width="2"/>']
    if goal:
        start, end = goal
        parts += [
            f'<rect class="goal wash" x="{share(start)}" '
            f'width="{share((end or full) - start)}" height="22" rx="3" fill-opacity=".22"/>',
            '<rect class="goal wash" y="31" width="10" height="10" rx="2" fill-opacity=".35"/>',
            f'<text x="15" y="40">{escape(label)}</text>',
        ]
    parts += [
        f'<rect class="main wash" x="{share(low)}" y="8" width="{share(high - low)}" '
        'height="6" rx="3"/>',
        f'<circle class="main ink hollow" cx="{share(middle)}" cy="11" r="5" stroke-width="3"/>',
    ]
    size = f'width="100%" height="{44 if goal else 22}"'
    return mark_safe(f'<svg class="gauge" {size} aria-hidden="true">{"".join(parts)}</svg>')


def full_scale(*fish: float | None) -> float:
    """A little beyond the largest of them."""
    return 1.1 * max(1, *(each or 0 for each in fish))
