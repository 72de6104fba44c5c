import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimates.core.harvest_advice import (
    GoalChances,
    allowable_catch,
    goal_chances,
    safe_harvest,
    spread_guideline,
)

FISH = st.integers(0, 50_000)


def test_stikine_2013_plan_allows_a_catch_only_above_28100():
    runs = np.array([32_032.0, 28_100, 22_422])
    assert allowable_catch(runs, 21_000, 3400 + 2300 + 1400).tolist() == [3932, 0, 0]


def test_an_escapement_on_a_bound_meets_the_goal():
    spawners = np.array([99.0, 100, 200, 201])
    assert goal_chances(spawners, 100, 200) == GoalChances(0.25, 0.5, 0.25)
    assert goal_chances(spawners, 100, None) == GoalChances(0.25, 0.75, 0)


@settings(derandomize=True, deadline=None)
@given(st.lists(FISH, min_size=1, max_size=40), FISH, st.floats(0.01, 0.99))
def test_the_safe_harvest_is_the_last_fish_within_the_risk(spawners, lower, risk):
    spawners = np.array(spawners, float)
    safe = safe_harvest(spawners, lower, risk)
    assert goal_chances(spawners - safe - 1, lower, None).below > risk
    assert safe == 0 or goal_chances(spawners - safe, lower, None).below <= risk + 1e-9


def test_with_no_base_catch_the_guideline_is_the_share_less_the_catch():
    guideline = spread_guideline(1000, 0, 400, np.array([0.3, 0.1]))
    assert guideline.directed == pytest.approx([450, 150])
    assert guideline.base.tolist() == [0, 0]


def test_base_catch_taken_at_its_usual_pace_leaves_the_share_whole():
    guideline = spread_guideline(1000, 500, 300, np.array([0.4]))
    assert (guideline.directed[0], guideline.base[0]) == pytest.approx((1000, 200))


@settings(derandomize=True, deadline=None)
@given(FISH, FISH, FISH, st.floats(0.01, 0.5))
def test_guidelines_hand_out_exactly_what_is_left(allowed, base, caught, share):
    guideline = spread_guideline(allowed, base, caught, np.array([share, share]))
    total = guideline.base.sum() + guideline.directed.sum()
    assert total == pytest.approx(max(0, allowed + base - caught), abs=1e-6)
    assert guideline.directed.sum() <= allowed + 1e-6
