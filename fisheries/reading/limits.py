"""How much one upload may hold."""

from fisheries.reading.errors import UnreadableError

MEGABYTE = 1024 * 1024
MAX_BYTES = 50 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 1_000_000
MAX_COLUMNS = 500
MAX_CELLS = 25_000_000
# Titles, headers and totals do not count against a file of exactly MAX_ROWS records.
SPARE_LINES = 1_000


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise UnreadableError(
            f"The file is larger than the limit of {MAX_BYTES // MEGABYTE} MB: "
            "split it, by year for instance."
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS + SPARE_LINES:
        raise UnreadableError(
            f"The file has more rows than the limit of {MAX_ROWS:,}: "
            "split it, by year for instance."
        )
    if columns > MAX_COLUMNS:
        raise UnreadableError(
            f"The file has {columns:,} columns, and the limit is {MAX_COLUMNS}: "
            "delete those that are not needed."
        )
    if rows * columns > MAX_CELLS:
        raise UnreadableError(
            f"The file has more cells than the limit of {MAX_CELLS:,}: "
            "split it, or delete the columns that are not needed."
        )
