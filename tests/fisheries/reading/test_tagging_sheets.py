import datetime

import pytest

from fisheries.reading.errors import UnreadableError

SHEET = """
    Fish no.,Marking date,Time,Sex,Length,Age,Tag code,Spag. tag no.,Recovery location,Recovery date
    1,6/11/97,0940,male,830,1.3,,1001,Alder Creek,8/14/97
    2,6/12/97,0092,F,965,R.4,,0102,,
    3,6/12/97,,M,675,1.2,043350,,,
    ,6/13/97,,?,800,,,Mortality,,
    4,6/13/97,,M,615,,,No Scales,,
"""


def test_releases(read):
    result = read("tag_releases", SHEET)
    assert result["tag"] == ["1001", "0102", "", "", ""]
    assert result["fate"] == ["released", "released", "sacrificed", "died", "released"]
    assert result["sex"] == ["M", "F", "M", "", "M"]
    assert result["cwt_code"][2] == "043350"
    assert [doubt.line for doubt in result.findings.doubts] == [3, 4, 5, 6]


def test_what_could_not_be_stored_is_kept_as_a_comment(read):
    result = read("tag_releases", SHEET)
    assert result["time"][:2] == [datetime.time(9, 40), None]
    assert result["comments"] == [None, "Time: 0092", None, None, "Spag. tag no.: No Scales"]


def test_recoveries_on_the_tagging_sheet(read):
    assert read("tag_releases", SHEET).rows("tag_recoveries") == [
        {"year": 1997, "date": datetime.date(1997, 8, 14), "site": "alder", "tag": "1001"}
    ]


def test_a_header_in_two_rows_tells_release_from_recovery(read):
    text = ",Release,,Recovery,\nTag,Date,Length,Date,Length\n7,1997-06-11,830,1997-08-14,840"
    assert "recovery-site" in read("tag_releases", text).questions
    result = read("tag_releases", text, {"recovery-site": "birch"})
    (found,) = result.rows("tag_recoveries")
    assert (result["length_mm"], found["length_mm"], found["site"]) == ([830], 840, "birch")


@pytest.mark.parametrize("tag", ["1001", "1,001", "1001.0", "1 001", "1.001E+03"])
def test_a_tag_that_a_spreadsheet_took_for_a_number(read, tag):
    assert read("tag_releases", f"Date;Tag\n1997-06-11;{tag}")["tag"] == ["1001"]


def test_a_tag_that_lost_its_digits(read):
    (wrong,) = read("tag_releases", "Date,PIT tag\n1997-06-11,9.85121E+14").wrong
    assert "has lost digits" in wrong


def test_an_age_with_a_decimal_comma(read):
    assert read("samples", "Year;Age\n1997;1,3", site="alder")["age"] == ["1.3"]


FISH = """
    Fish #,Length,Recap Tag#,
    1,700,-,
    2,710,101,
    3,500,,
    4,720,Recap,tag lost
    5,730,Recap?,
    6,740,-,
"""


def test_a_row_for_each_fish_inspected(read):
    result = read("inspections", FISH, site="alder", year="2023")
    tallies = zip(result["size_class"], result["inspected"], result["marked"], strict=True)
    assert list(tallies) == [("large", 3, 1), ("medium", 1, 0), ("large", 1, 1), ("large", 1, 1)]
    assert [found["tag"] for found in result.rows("tag_recoveries")] == ["101"]
    assert len(result.rows("samples")) == 6
    assert [doubt.line for doubt in result.findings.doubts] == [5, 6]


def test_the_same_list_as_recoveries_gives_only_the_marked(read):
    text = FISH.replace("500,,", "500,-,")
    assert read("tag_recoveries", text, site="alder", year="2023")["tag"] == ["101", "", ""]


def test_marks_as_ticks(read):
    result = read("inspections", "Year,Marked\n2023,Y\n2023,n\n2023,\n2023,1", site="alder")
    assert (result["inspected"], result["marked"]) == ([4], [2])


def test_a_count_of_marks_is_never_taken_for_one_fish(read):
    with pytest.raises(UnreadableError, match="how many fish were inspected"):
        read("inspections", "Year,Marked\n2023,8", site="alder")


def test_a_word_that_says_neither(read):
    (wrong,) = read("inspections", "Year,Tag\n2023,-\n2023,ripe", site="alder").wrong
    assert wrong == 'Line 3, "Tag": "ripe" does not say whether the fish was marked.'


def test_marked_and_unmarked_add_up_to_inspected(read):
    assert read("inspections", "Year,Marked,Unmarked\n2023,8,52", site="alder")["inspected"] == [60]


def test_a_position_far_from_the_rest(read):
    places = [f"-147.{n}" for n in range(100, 140)] + ["-157.12"]
    text = "Year,Tag,Longitude\n" + "".join(f"2023,{n + 1},{x}\n" for n, x in enumerate(places))
    assert [doubt.line for doubt in read("tag_releases", text).findings.doubts] == [42]
