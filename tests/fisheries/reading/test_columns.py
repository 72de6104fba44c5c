import pytest

from fisheries.kinds import KINDS
from fisheries.reading.errors import UnreadableError
from fisheries.reading.vocabulary import match


@pytest.mark.parametrize("kind", KINDS.values(), ids=KINDS)
def test_every_name_label_and_spelling_finds_its_own_column(kind):
    for name, column in kind.columns.items():
        for title in (name, column.label.upper(), *kind.spellings.get(name, ())):
            assert match(title, kind, "chinook")[1] == name, title


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Set #", "set"),
        ("timeIn", "start"),
        ("Kings", "catch"),
        ("No. of large Chinook", "catch"),
        ("Chinook CPUE", "cpue"),
        ("Catch to date", "running_total"),
        ("Sets", None),
        ("Coho catch", None),
        ("Catch (small)", None),
        ("Cumulative CPUE", None),
    ],
)
def test_headers_of_a_test_fishery(title, name):
    found = match(title, KINDS["catch_effort"], "chinook", "large")
    assert (found and found[1]) == name


def test_an_unknown_header_is_asked_about_with_the_option_that_settles_it(read):
    text = "date,week,ChinookC\n2024-06-13,24,7"
    question = read("catch_effort", text).questions["column:catch"]
    assert question.option == "--column catch=ChinookC"
    result = read("catch_effort", text, {"column:catch": "chinookc"})
    assert (result["catch"], result.findings.unused) == ([7], ["week"])


def test_two_columns_that_fit_equally_are_asked_about(read):
    question = read("weir_counts", "Date,Count,Count\n2024-06-13,1,2").questions["column:count"]
    assert list(question.choices) == ["Count (column B)", "Count (column C)", "none"]


def test_row_numbers_are_not_taken_for_an_index(read):
    text = "Index,Date,Catch\n" + "".join(f"{n},2024-06-1{n},3\n" for n in range(1, 7))
    assert read("catch_effort", text).findings.unused == ["Index"]


def test_a_column_can_be_left_unread(read):
    text = "Date,Catch,CPUE\n2024-06-13,3,0.2"
    assert read("catch_effort", text, {"column:cpue": "none"})["cpue"] == [None]


@pytest.mark.parametrize(
    ("answers", "cause"),
    [
        ({"column:count": "Fish"}, 'no column "Fish": it has "Date" and "Count"'),
        ({"column:weight": "Count"}, 'no field "weight"'),
        ({"site": "nowhere"}, 'no site "nowhere": it has nets, fence'),
        ({"year": "24"}, "not a year"),
        ({"kind": "fish"}, "not a kind of record"),
        ({"dates": "british"}, "choose one of month-first, day-first"),
    ],
)
def test_answers_that_do_not_fit(read, answers, cause):
    with pytest.raises(UnreadableError, match=cause):
        read("weir_counts", "Date,Count\n3/4/2024,1", answers)


def test_only_the_stocks_own_species_is_read(read):
    result = read("weir_counts", "Date,Species,Count\n2024-06-13,King,1\n2024-06-13,Coho,50")
    assert result["count"] == [1]
    assert "other species: line 3" in result.notes
    assert read("weir_counts", "Date,Coho,Chinook\n2024-06-13,50,1")["count"] == [1]


def test_a_file_of_another_species_draws_a_warning(read):
    result = read("weir_counts", "Date,Species,Count\n2024-06-13,Coho,50")
    assert result.findings.warnings == ['The file says "Coho", but this is a chinook stock.']


def test_the_only_suitable_site_is_assumed_and_others_are_asked(read):
    text = "Date,Count\n2024-06-13,1"
    assert read("weir_counts", text)["site"] == ["fence"]
    assert list(read("surveys", text).questions["site"].choices)[:2] == ["alder", "birch"]
    assert read("surveys", text, site="Birch Creek")["site"] == ["birch"]


def test_an_unknown_site_is_asked_about(read):
    text = "Year,Site,Count\n2024,ALDER CREEK.,1\n2024,Birch Ck.,2"
    assert read("surveys", text, site="alder").questions["site:Birch Ck."].suggested == "birch"
    assert read("surveys", text, {"site:Birch Ck.": "birch"})["site"] == ["alder", "birch"]
    assert read("surveys", text, {"site:Birch Ck.": "none"}).wrong == [
        'Line 3, "Site": "Birch Ck." is not a site of Test River.'
    ]


def test_the_site_given_names_the_files_one_site(read):
    assert read("surveys", "Year,Site,Count\n2024,Area 3,1", site="alder")["site"] == ["alder"]


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Date,Set,Time in,Time out,Catch\n2024-06-13,1,7:00,7:20,3", "catch_effort"),
        ("Date,2022,2023\n6/13,1.5,2", "catch_effort"),
        ("Date,Site,Count\n2024-06-13,fence,3", "weir_counts"),
        ("Sonar passage\nDate,Count\n2024-06-13,3", "weir_counts"),
        ("Date,Site,Count\n2024-06-13,inlet,3", "harvests"),
        ("Date,Tag,Sex,Length\n2024-06-13,101,F,800", "tag_releases"),
        ("Date,Site,Tag\n2024-06-13,alder,101", "tag_recoveries"),
        ("Length,Recap tag\n800,-\n700,-\n750,101", "inspections"),
        ("Year,Site,Sex,Age,Length\n2024,alder,F,1.3,800", "samples"),
        ("Year,Escapement,Total run\n2024,100,200", "runs"),
        ("Return year,Age,Return\n2024,1.3,200", "returns_by_age"),
    ],
)
def test_the_kind_is_told_from_the_headers(read, text, kind):
    assert read("", text).reading.kind.name == kind


def test_a_kind_that_cannot_be_told_is_asked(read):
    text = "Date,Count\n2024-06-13,3"
    assert {*list(read("", text).questions["kind"].choices)[:3]} == {
        "harvests",
        "surveys",
        "weir_counts",
    }
    assert read("", text, name="Weir counts 2024.csv").reading.kind.name == "weir_counts"
