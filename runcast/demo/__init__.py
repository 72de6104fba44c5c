"""What a new installation can show: a simulated area of three stocks, and six real stocks."""

from datetime import date


def load_demo(today: date | None = None) -> None:
    """Store what is missing of the demo. Nothing that a user entered is changed."""
    # Imported here so that the calendar and the folder writer work without a database.
    from runcast.demo.loading import issue_bulletins, keep_river_running, load_reports

    keep_river_running(today)
    load_reports()
    issue_bulletins()
