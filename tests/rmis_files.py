"""Small invented RMIS files: one hatchery's Chinook, caught by trollers and counted at its rack."""

import csv
import io


def as_csv(rows, **format):
    text = io.StringIO()
    writer = csv.DictWriter(text, list(rows[0]), **format)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue().encode()


def release(code="040001", **changes):
    return {
        "record_code": "T",
        "format_version": "5.0",
        "release_agency": "SIM",
        "tag_code_or_release_id": code,
        "species": "1",
        "brood_year": "2015",
        "last_release_date": "20170515",
        "release_stage": "S",
        "rearing_type": "H",
        "release_location_code": "1M1NE199^1099999",
        "hatchery_location_code": "1F1NE199^1099999",
        "stock_location_name": "ALDER CREEK",
        "hatchery_location_name": "ALDER HATCHERY",
        "cwt_1st_mark_count": "9000",
        "cwt_2nd_mark_count": "500",
        "tag_loss_rate": "0.02",
    } | changes


def sample(number="7", **changes):
    return {
        "record_code": "S",
        "format_version": "4.1",
        "submission_date": "20210101",
        "reporting_agency": "SIM",
        "catch_sample_id": number,
        "species": "1",
        "catch_year": "2020",
        "period_type": "7",
        "period": "08",
        "fishery": "10",
        "catch_location_code": "1M1NE",
        "detection_method": "V",
        "sample_type": "1",
        "number_caught": "1000",
        "number_sampled": "200",
        "number_recovered_decoded": "6",
        "number_recovered_no_cwts": "2",
        "number_recovered_lost_cwts": "0",
        "number_recovered_not_processed": "2",
        "catch_location_name": "AK M 1 NE",
    } | changes


def recovery(number, code="040001", **changes):
    return {
        "record_code": "R",
        "format_version": "4.1",
        "submission_date": "20210101",
        "reporting_agency": "SIM",
        "recovery_id": number,
        "species": "1",
        "run_year": "2020",
        "period_type": "7",
        "period": "8",
        "fishery": "10",
        "estimation_level": "3",
        "recovery_location_code": "1M1NE110 17",
        "tag_status": "1",
        "tag_code": code,
        "catch_sample_id": "7",
        "sample_type": "1",
        "estimated_number": "6.25",
    } | changes


RELEASES = [release(), release("050002", stock_location_name="SPRUCE RIVER")]
_RACK = {"fishery": "50", "period_type": "1", "period": "01"}
SAMPLES = [
    sample(),
    sample("8", period="09", number_sampled="", number_recovered_decoded=""),
    sample(
        "9",
        **_RACK,
        catch_location_code="1F1NE199 10",
        catch_location_name="Alder Creek",
        number_caught="400",
        number_sampled="400",
        number_recovered_not_processed="0",
    ),
]
RECOVERIES = [
    recovery("1"),
    recovery("2"),
    recovery("3", "050002"),
    recovery("4", sample_type="5", catch_sample_id="", estimated_number="0"),
    recovery("5", tag_status="7"),
    *(
        recovery(
            f"r{n}",
            **_RACK,
            catch_sample_id="9",
            estimated_number="1",
            estimation_level="5",
            recovery_location_code="1F1NE199 10",
        )
        for n in range(4)
    ),
]


def contents(releases=RELEASES, samples=SAMPLES, recoveries=RECOVERIES):
    named = {"releases.csv": releases, "samples.csv": samples, "recoveries.csv": recoveries}
    return [(name, as_csv(rows)) for name, rows in named.items() if rows]
