"""Jacks, net counts, shares, flows, openings and interviews, and seasons across New Year."""

import datetime

import pytest

from fisheries.reading.errors import UnreadableError


@pytest.mark.parametrize(
    ("name", "sheet", "kind"),
    [
        ("", "Date,Site,Count,Flow,Stage,Temp\n6/13/24,fence,4,900,3.1,11", "weir_counts"),
        ("conditions", "Date,Site,Count,Flow,Stage,Temp\n6/13/24,fence,4,9,3.1,11", "weir_counts"),
        ("", "date,site,start,stop,count\n2024-06-13,fence,08:00,09:00,4", "weir_counts"),
        ("", "Date,Catch,Effort\n6/13/24,4,20", "catch_effort"),
        ("", "Date,Trip,Start,Stop,Minutes,Catch\n6/13/24,1,8:00,8:20,20,3", "catch_effort"),
        ("openings", "Date,Site,Opens,Closes,Landed\n6/13/24,inlet,6:00,18:00,40", "harvests"),
        ("", "Date,Site,Start,End\n6/13/24,nets,8:00,8:20", "catch_effort"),
        ("creel", "Date,Site,Minutes,Kept,Released\n6/13/24,inlet,90,2,1", "harvests"),
        ("", "Year,Escapement,Lower,Upper,Estimate\n2020,500,400,600,510", None),
        ("", "Date,Site,Flow (cfs),Temp\n6/13/24,fence,900,11", "conditions"),
        ("", "Date,Opens,Closes\n6/13/24,6:00,18:00", "openings"),
        ("", "Date,Start,End,Boats\n6/13/24,6:00,7:00,40", "effort_counts"),
        ("", "Start date,End date,Share,SE\n6/13/24,6/20/24,0.4,0.03", "stock_shares"),
        ("", "Year,Indicator,Value\n2024,smolts,5000", "indicators"),
        ("", "Date,Estimate,Lower,Upper\n6/13/24,500,400,600", "issued"),
        ("interviews", "Date,Trip,Soak,Net length,Catch\n6/13/24,1,20,150,3", "interviews"),
    ],
)
def test_a_later_kind_is_guessed_only_where_no_earlier_one_fits(read, name, sheet, kind):
    guessed = read("", sheet, name=name).reading.kind
    assert guessed.name == kind if kind else not (guessed and guessed.later)


def test_later_columns_are_read_only_where_they_are_plain(read):
    assert read("weir_counts", "Date,Adults,Jacks\n6/13/24,5,2")["jacks"] == [2]
    for header, cell in (
        ("Count,Jacks", "a few"),
        ("Count,Jacks", "none"),
        ("Daily total,Jacks", 2),
    ):
        assert read("weir_counts", f"Date,{header}\n6/13/24,5,{cell}")["jacks"] == [None]
    result = read("harvests", 'Date,Kept,Released,Boats\n6/13/24,5,2,"1,200"')
    assert (result["released"], result["effort"]) == ([2], [1200])
    assert read("harvests", "Date,Kept,Effort (hours)\n6/13/24,5,12")["effort"] == [None]


@pytest.mark.parametrize("code", ["-99", "-999", "-9999.0"])
def test_a_code_for_missing_is_not_a_net_count(read, code):
    sheet = f"date,count\n2024-06-13,-2\n2024-06-14,{code}"
    (key,) = read("weir_counts", sheet).questions
    assert read("weir_counts", sheet, {key: "missing"})["count"] == [-2, None]
    assert read("weir_counts", sheet, {key: "real"})["count"] == [-2, float(code)]


def test_flow_is_converted_or_asked_about(read):
    for header, flow in (
        ("Flow (cfs)", 28.316847),
        ("Discharge ft³/s", 28.316847),
        ("Flow (m³/s)", 1000),
    ):
        assert read("conditions", f"Date,Site,{header}\n6/13/24,fence,1000")["flow"] == [flow]
    assert read("conditions", "Date,Site,Flow\n6/13/24,fence,1000").questions.keys() == {
        "unit:flow"
    }


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Share,SE", "57,3"),
        ("Share (%),SE", "57,3"),
        ("Share,SE", "57%,3%"),
        ("Share,SE", ".57,.03"),
    ],
)
def test_shares_may_be_per_cent(read, header, cells):
    sheet = f"Site,From,To,Reported,{header}\nnets,4-Jun,17-Jun,20-Jun,{cells}"
    (row,) = read("stock_shares", sheet, year="2024").rows()
    assert (row["share"], row["se"]) == (0.57, 0.03)
    assert (str(row["last_date"]), str(row["reported"])) == ("2024-06-17", "2024-06-20")


def test_indicators_may_stand_across(read):
    result = read("indicators", "Year,Smolts,PDO\n2023,5000,-1.2\n2024,,0.4")
    assert (result["name"], result["value"]) == (["Smolts", "PDO", "PDO"], [5000, -1.2, 0.4])


def test_an_opening_of_several_days_has_a_record_for_each(read):
    result = read("openings", "Opens,Closes\n6/13/24 18:00,6/15/24 6:00")
    assert result.days == ["2024-06-13", "2024-06-14", "2024-06-15"]
    assert [f"{t:%H:%M}" for t in result["start"]] == ["18:00", "00:00", "00:00"]
    assert [f"{t:%H:%M}" for t in result["stop"]] == ["23:59", "23:59", "06:00"]


def test_trips_without_numbers_are_numbered_by_day(read):
    result = read("interviews", "Date,Soak,Chinook\n6/13/24,20,1\n6/13/24,20,1\n6/14/24,30,0")
    assert result["trip"] == ["1", "2", "1"]


def test_a_stock_refuses_a_file_said_to_be_of_another_species(read):
    with pytest.raises(UnreadableError, match="is a chinook stock"):
        read("weir_counts", "Date,Count\n6/13/24,1", species="coho")


@pytest.fixture
def winter(river):
    river.season = ["11-01", "05-31"]
    return river


@pytest.mark.parametrize(
    ("sheet", "answers"),
    [
        ("Date,Count\n15-Nov,1\n15-Feb,2", {"year": "2010"}),
        ("Season,Date,Count\n2010,15-Nov,1\n2010,15-Feb,2", {}),
        ("Year,Month,Day,Count\n2010,11,15,1\n2010,2,15,2", {}),
        ("Year,Date,Count\n2010,2009-11-15,1\n2010,2010-02-15,2", {}),
        ("Year,Date,Count\n2009,2009-11-15,1\n2010,2010-02-15,2", {}),
        ("Year,Julian day,Count\n2010,319,1\n2010,46,2", {}),
        ("Date,2010,2011\n15-Nov,1,\n15-Feb,2,", {}),
        ("Date,Cumulative\n2009-11-15,1\n2010-02-15,3", {}),
    ],
)
def test_the_year_of_a_winter_stock_is_its_season(read, winter, sheet, answers):
    result = read("weir_counts", sheet, answers)
    assert (result.days, result["count"]) == (["2009-11-15", "2010-02-15"], [1, 2])
    assert not result.findings.warnings


def test_a_season_may_be_named_for_its_start(read, winter):
    winter.season_named_for = "start"
    sheet = "Date,Tag,Recovery date\n15-Dec,7,15-Jan\n15-Feb,8,"
    result = read("tag_releases", sheet, {"recovery-site": "alder"}, year="2010")
    assert result.days == ["2010-12-15", "2011-02-15"]
    assert result.rows("tag_recoveries")[0]["date"] == datetime.date(2011, 1, 15)


def test_a_sheet_from_january_to_december_may_be_of_a_calendar_year(read, winter):
    sheet = "Year,Date,Count\n2010,15-Feb,1\n2010,15-Jul,2\n2010,15-Nov,3"
    assert read("weir_counts", sheet).questions.keys() == {"year-is"}
    assert read("weir_counts", sheet, {"year-is": "calendar"})["year"] == [2010] * 3
