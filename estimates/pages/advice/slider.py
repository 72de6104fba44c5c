"""The harvest slider: the spread of the spawners, and each river's, as more are caught."""

from typing import Any

import numpy as np

from estimates import wording
from estimates.analyses.advice.details import AdviceDetails
from estimates.analyses.projection.details import RiverDetails
from estimates.charts import Axis
from estimates.charts.scales import Scale
from estimates.core.arrays import Floats
from estimates.core.harvest_advice import quantile_of
from estimates.data.stock import Goal
from estimates.pages.advice import rivers
from estimates.pages.advice.answer import Advice, estimate_of, spawners_after
from estimates.pages.goal_chances import chance_words
from estimates.pages.rivers import ShownRiver, river_cards
from estimates.report import Partial

WIDTH, HEIGHT = 1000, 150
RISKS = (0.05, 0.1, 0.25, 0.5)
STEPS = 200


def slider(advice: Advice) -> Partial:
    """Drawn here at the Result's own settings; the page's script redraws it for any other."""
    details, harvest, risk = advice.details, advice.settings["harvest"], advice.settings["risk"]
    goal, fishery = details.goal, details.fishery
    most = max(_reach(advice), harvest, 10)
    step = 10 ** max(0, int(np.log10(most / STEPS) + 0.5))
    stock = _whole_stock(advice, goal) if goal else {}
    shown = rivers.rivers_after(fishery, harvest) if fishery else []
    return Partial(
        "advice/slider.html",
        {
            "stock": stock,
            "rivers": river_cards(shown) if shown else None,
            "data": {
                "stock": stock.get("data"),
                "rivers": [_river_data(each) for each in shown if _moves(each.river)],
                "toCome": fishery.to_come if fishery else [],
            },
            "harvest": harvest,
            "beyond_usual": on_top_of_usual(details),
            "uncertain": bool(fishery or stock["range"]),
            "most": int(np.ceil(most / step) * step),
            "step": step,
            "risks": [(f"{r:g}", f"{100 * r:g}%", r == risk) for r in sorted({*RISKS, risk})],
            "safe": wording.fish(estimate_of(advice, "safe_harvest")),
            "rule_leaves": round(_rule_leaves(advice)),
        },
    )


def on_top_of_usual(details: AdviceDetails) -> bool:
    """Whether the slider's catch is one beyond the usual for every goal that it shows."""
    return bool(details.fishery and details.fishery.usual_catch != 0 and not details.goal)


def _rule_leaves(advice: Advice) -> float:
    """As the slider's catch. 0 where it is one figure for the stock and another for the rivers."""
    details, left = advice.details, estimate_of(advice, "remaining_catch")
    if not details.fishery or details.fishery.usual_catch == 0:
        return left
    return 0 if details.goal else rivers.beyond_usual(details.fishery, left)


def _reach(advice: Advice) -> float:
    """The largest catch worth trying."""
    details, goal, leaves = advice.details, advice.details.goal, _rule_leaves(advice)
    if goal is None:
        to_come = details.fishery.to_come if details.fishery else [0]
        return max(float(np.quantile(to_come, 0.75)), estimate_of(advice, "safe_harvest"), leaves)
    high = float(np.quantile(details.spawners or [0], 0.99))
    most = max(high - goal.lower, goal.lower / 2, leaves, advice.settings["harvest"])
    return min(most, high - details.out_of_reach) if details.out_of_reach else most


def _moves(river: RiverDetails) -> bool:
    return river.spawners is not None and not river.finished


def _river_data(shown: ShownRiver) -> dict[str, object]:
    river = shown.river
    return {
        "site": river.site,
        "name": river.name,
        "spawners": river.spawners,
        "quantiles": river.quantiles,
        "passed": river.out_of_reach,
        "lower": river.goal and river.goal.lower,
        "upper": river.goal and river.goal.upper,
        "atStake": river.at_stake,
        "full": shown.full,
    }


def _whole_stock(advice: Advice, goal: Goal) -> dict[str, Any]:
    details, harvest = advice.details, advice.settings["harvest"]
    spawners, lower, upper = np.array(details.spawners, float), goal.lower, goal.upper
    widest = 1.12 * max(float(np.quantile(spawners, 0.99)), upper or 1.5 * lower, 1)
    scale = WIDTH / widest
    left = spawners_after(details, harvest)
    low, middle, high = (quantile_of(np.array(left), level) for level in (0.1, 0.5, 0.9))
    chances = chance_words(left, goal)
    low_edge, high_edge = round(lower * scale), round(upper * scale) if upper else WIDTH
    zones = [
        ("below", "Below the goal", f"under {lower:,}", "accent", 0, low_edge),
        ("within", "Within the goal", _goal_range(lower, upper), "goal", low_edge, high_edge),
        ("above", "Above the goal", f"over {upper or 0:,}", "main", high_edge, WIDTH),
    ]
    axis = Scale(Axis(), [0, widest], upright=False, bars=False)
    return {
        "data": {
            "spawners": details.spawners,
            "scale": scale,
            "lower": lower,
            "upper": upper,
            "outOfReach": details.out_of_reach,
        },
        "zones": [
            {"outcome": outcome, "name": name, "range": words, "chance": chances[outcome]}
            | {"tone": tone, "x": start, "width": end - start}
            for outcome, name, words, tone, start, end in zones[: 3 if upper else 2]
        ],
        "goal_label_at": f"{100 * (low_edge + high_edge) / 2 / WIDTH:.1f}%",
        "median": wording.fish(middle),
        "range": wording.fish_range(low, high) if np.ptp(spawners) else "",
        "curve": _curve(spawners * scale),
        "shift": f"{-harvest * scale:.1f}",
        "ticks": [(f"{100 * share:.2f}%", text) for share, text in axis.ticks()],
        "width": WIDTH,
        "height": HEIGHT,
    }


def _goal_range(lower: int, upper: int | None) -> str:
    return f"{lower:,} to {upper:,}" if upper else f"{lower:,} or more"


def _curve(places: Floats) -> str:
    """An SVG outline of the outcomes' density, smoothed just enough to draw."""
    quartiles = np.quantile(places, [0.25, 0.75])
    smoothing = max(0.1 * (quartiles[1] - quartiles[0]), 2)
    first, last = np.quantile(places, [0.002, 0.998]) + np.array([-3, 3]) * smoothing
    along = np.linspace(first, min(last, 2 * WIDTH), 160)
    density = np.exp(-0.5 * (np.subtract.outer(along, places) / smoothing) ** 2).sum(axis=1)
    tops = HEIGHT * (1 - 0.85 * density / density.max())
    outline = "L".join(f"{x:.1f},{y:.1f}" for x, y in zip(along, tops, strict=True))
    return f"M{along[0]:.1f},{HEIGHT}L{outline}V{HEIGHT}Z"
