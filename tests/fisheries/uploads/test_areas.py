"""Files sent to an area, and what a stock's sender may learn of the rest of it."""

from fisheries.kinds import AREA_KINDS
from fisheries.uploads import service
from fisheries.uploads.reports import report


def sending(scope, text, user=None, **answers):
    return service.Sending(scope, text.encode(), "sheet.csv", user, answers)


def test_an_area_takes_a_file_and_remembers_its_answers(area):
    site = area.sites.first().slug
    text = f"Day,Site,Species,Count\n5/6/2024,{site},chum,4\n"
    assert service.send(sending(area, text, kind="weir_counts", dates="day-first")).upload
    again = service.preview(sending(area, text))
    assert report(again)["counts"]["unchanged"] == 1
    assert AREA_KINDS["weir_counts"].records(area).get().species == "chum"
