from datetime import date
from xml.etree import ElementTree

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from estimates.charts import Axis, Band, Bars, Chart, Line, Points, Rule, Span
from estimates.charts.scales import Scale


def test_a_missing_value_breaks_the_line_rather_than_dropping_to_zero():
    chart = Chart("", [Line([0, 1, 2, 3, 4], [10, 10, None, 5, 5])], height=100)
    assert 'd="M0,0L250,0M750,50L1000,50"' in chart.svg()


def test_a_chart_whose_figures_have_changed_is_drawn_anew():
    fish = [10, 10]
    chart = Chart("Fish", [Line([0, 1], fish)], height=100)
    assert 'd="M0,0L1000,0"' in chart.svg()
    fish[1] = 5
    assert 'd="M0,0L1000,50"' in Chart("Fish", chart.marks, height=100).svg()


def test_a_users_words_stay_text():
    name = '<script>"&'
    chart = Chart(name, [Bars([name], [1], name)], Axis(name, "category"), Axis(name))
    for drawing in (chart.svg(), chart.printed(400)):
        assert name in "".join(ElementTree.fromstring(drawing).itertext())


def test_a_season_is_ticked_by_fortnight():
    days = [date(2020, 6, 1), date(2020, 8, 10)]
    ticks = Scale(Axis(kind="date"), days, upright=False, bars=False).ticks()
    assert [text for _, text in ticks] == ["1 Jun", "15 Jun", "1 Jul", "15 Jul", "1 Aug"]


@pytest.mark.parametrize("kind", ["number", "year", "date", "category", "percent"])
def test_a_chart_of_nothing_still_draws(kind):
    assert ElementTree.fromstring(Chart("", [Line([], [])], Axis(kind=kind)).svg()).tag == "svg"


@settings(derandomize=True, max_examples=100)
@given(st.lists(st.none() | st.floats(-1e9, 1e9), min_size=1, max_size=6), st.booleans())
def test_any_figures_draw_inside_the_chart(ys, zero):
    xs = range(len(ys))
    marks = [Span(0, 0), Band(xs, ys, ys), Bars(xs, ys), Line(xs, ys), Points(xs, ys), Rule(x=0)]
    drawing = ElementTree.fromstring(Chart("", marks[0 if zero else 1 :], y=Axis(zero=zero)).svg())
    assert all(0 <= float(dot.get("cy")) <= 260 for dot in drawing.iter("circle"))
    assert not any("nan" in path.get("d") for path in drawing.iter("path"))
