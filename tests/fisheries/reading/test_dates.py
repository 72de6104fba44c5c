import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fisheries.reading import dates

FORMATS = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d %b %Y", "%d-%b-%y", "%B, %d %Y 00:00:00"]
FORMATS += ["%A, %B %d, %Y", "%Y-%m-%dT%H:%M:%S", "%d%b%Y", "%b. %d, %Y"]


@settings(derandomize=True)
@given(st.dates(datetime.date(1950, 1, 1), datetime.date(2025, 1, 1)), st.sampled_from(FORMATS))
def test_a_date_that_names_its_order_has_one_reading(day, form):
    assert set(dates.readings(day.strftime(form)).values()) == {(day.year, day.month, day.day)}


@pytest.mark.parametrize(
    ("text", "time"),
    [
        *[(text, "09:40:00") for text in ("9:40", "0940", "940", "9h40", "9.40", "9:40 AM")],
        ("9:40:15 p.m.", "21:40:15"),
        ("12:05 am", "00:05:00"),
        ("2400", "00:00:00"),
        ("0.402777778", "09:40:00"),
        ("1899-12-30 09:40:00", "09:40:00"),
    ],
)
def test_times(text, time):
    assert str(dates.read_time(text)) == time


@pytest.mark.parametrize("text", ["0092", "25:00", "7", "noonish"])
def test_what_is_not_a_time(text):
    with pytest.raises(ValueError, match=r"time of day|could be an hour"):
        dates.read_time(text)


def counts(*cells, header="Date"):
    return f"{header};Count\n" + "".join(f"{cell};1\n" for cell in cells)


@pytest.mark.parametrize(
    "cells",
    [
        ("6/3/2024", "6/13/2024"),
        ("3/6/24", "13/6/24"),
        ("03.06.2024", "13.06.2024"),
        ("24-06-03", "24-06-13"),
        ("45446", "45456.0"),
        ("3rd June 2024", "13 juin 2024"),
        ("2024-06-04T03:00:00Z", "2024-06-13T00:00:00Z"),
    ],
)
def test_a_column_shows_its_own_order(read, cells):
    assert read("weir_counts", counts(*cells)).days == ["2024-06-03", "2024-06-13"]


def test_an_order_that_cannot_be_told_is_asked(read):
    text = counts("03/04/2024", "04/04/2024")
    question = read("weir_counts", text).questions["dates"]
    assert question.text == 'Is the date "03/04/2024" 4 March 2024 or 3 April 2024?'
    assert read("weir_counts", text, dates="day-first").days == ["2024-04-03", "2024-04-04"]


def test_mixed_orders_are_asked_and_the_odd_one_is_wrong(read):
    text = counts("6/3/2024", "6/13/2024", "14/6/2024")
    assert "dates" in read("weir_counts", text).questions
    assert read("weir_counts", text, dates="month-first").wrong == [
        'Line 4, "Date": "14/6/2024" is not a date written month-first.'
    ]


def test_a_day_that_does_not_exist(read):
    assert read("weir_counts", counts("6/30/2024", "6/31/2024")).wrong == [
        'Line 3, "Date": "6/31/2024" is not a date.'
    ]
    assert read("weir_counts", counts("29 Feb"), year="2023").wrong == [
        'Line 2, "Date": 2023 has no "29 Feb".'
    ]


def test_a_missing_year_is_asked_and_the_title_only_suggests(read):
    text = "Counts printed in 2021\n" + counts("26-Jun")
    assert read("weir_counts", text).questions["year"].option == "--year 2021"
    assert read("weir_counts", text, year="2020").days == ["2020-06-26"]


@pytest.mark.parametrize(
    "text",
    [
        "Year,Date,Count\n2024,3 June,1",
        "Year,Month,Day,Count\n2024,6,3,1",
        "Yr,Month,Date,Count\n24,June,3,1",
        "Year,Julian day,Count\n2024,155,1",
        "Day,Count\n3 June 2024,1",
        "Year: 2024\nDate,Count\n3 June,1",
    ],
)
def test_a_date_in_parts(read, text):
    assert read("weir_counts", text).days == ["2024-06-03"]


def test_year_and_date_must_agree(read):
    assert read("weir_counts", "Year,Date,Count\n2023,2024-06-03,1").wrong == [
        'Line 2, "Year": the year is 2023, but the date is in 2024.'
    ]


def test_a_year_given_does_not_overrule_the_file(read):
    result = read("weir_counts", counts("2024-06-03"), year="2020")
    assert result.days == ["2024-06-03"]
    assert "year given was not used" in result.findings.warnings[0]


SETS = "Date,Set,Catch\n2024-06-03,1,4\n{},2,5\n"


def test_an_empty_date_repeats_the_one_above_only_if_the_user_says_so(read):
    assert "repeat:date" in read("catch_effort", SETS.format("")).questions
    assert read("catch_effort", SETS.format(""), {"repeat:date": "yes"}).days == ["2024-06-03"] * 2
    assert read("catch_effort", SETS.format(""), {"repeat:date": "no"}, year="2024").wrong == [
        'Line 3, "Date": the row has no date.'
    ]


def test_a_ditto_mark(read):
    assert read("catch_effort", SETS.format('""""')).days == ["2024-06-03"] * 2


def test_dates_typed_in_advance_are_passed_over(read, river):
    later = river.today() + datetime.timedelta(days=1)
    result = read("weir_counts", f"Date,Count\n2024-06-03,4\n2024-06-04,\n{later},\n")
    assert result["count"] == [4, None]
    assert "days still to come: line 4" in result.notes
