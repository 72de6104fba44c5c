"""Time and peak memory of `runcast import`, start to finish, on simulated files.

    uv run python benchmarks/importing.py [ROWS]...

Each size gets an empty installation. Times include starting and stopping Python and the
embedded database, which is all that a size of 1 measures.
"""

import csv
import datetime
import os
import random
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import xlsxwriter

SITES = [f"site-{number}" for number in range(200)]
STOCK = 'slug = "bench"\nname = "Bench"\nspecies = "chinook"\ntimezone = "America/Juneau"\n'
STOCK += "simulated = true\n" + "".join(f'[[sites]]\nslug = "{s}"\nname = "{s}"\n' for s in SITES)

Row = list[object]


def day(number: int) -> datetime.date:
    """Forty seasons of 125 days."""
    year, offset = divmod(number % 5000, 125)
    return datetime.date(1985 + year, 5, 15) + datetime.timedelta(days=offset)


def weir_counts(rows: int, draw: random.Random) -> Iterator[Row]:
    yield ["Date", "Site", "Count"]
    for number in range(rows):
        yield [day(number), SITES[number // 5000], draw.randrange(3000)]


def catch_effort(rows: int, draw: random.Random) -> Iterator[Row]:
    yield ["Date", "Site", "Set", "Time in", "Time out", "Catch"]
    for number in range(rows):
        date, hour = day(number // 10), 6 + number % 10
        times = [f"{hour}:00", f"{hour}:{draw.randrange(10, 40)}"]
        when = f"{date.month}/{date.day}/{date.year}"
        yield [when, SITES[number // 50_000], hour - 5, *times, draw.randrange(12)]


def tag_releases(rows: int, draw: random.Random) -> Iterator[Row]:
    yield ["Date", "Site", "Tag no.", "Sex", "Length (mm)", "Age"]
    for number in range(rows):
        fish = [draw.choice("MF"), round(draw.gauss(780, 70)), draw.choice(["1.2", "1.3", "1.4"])]
        yield [day(number // 200), SITES[0], f"{number + 1:07}", *fish]


def write(path: Path, rows: Iterator[Row]) -> None:
    if path.suffix == ".csv":
        with path.open("w", newline="") as file:
            csv.writer(file).writerows(rows)
        return
    options = {"constant_memory": True, "default_date_format": "yyyy-mm-dd"}
    with xlsxwriter.Workbook(path, options) as workbook:
        sheet = workbook.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)


def runcast(home: Path, *words: object) -> tuple[float, float, float]:
    """Seconds on the clock, seconds of the command's own processor time, and peak megabytes."""
    outside = ("DATABASE_URL", "REDIS_URL")
    environment = {key: value for key, value in os.environ.items() if key not in outside}
    start = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "runcast", *map(str, words)],
        env=environment | {"RUNCAST_HOME": str(home / "data")},
        stdout=subprocess.DEVNULL,
    )
    _, status, used = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"runcast {words[0]} failed")
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return time.perf_counter() - start, used.ru_utime + used.ru_stime, megabytes


def measure(rows: int) -> Iterator[tuple[str, tuple[float, float, float]]]:
    with tempfile.TemporaryDirectory() as folder:
        home = Path(folder)
        home.chmod(0o755)  # under root, PostgreSQL runs as another user
        (home / "stock.toml").write_text(STOCK)
        runcast(home, "load", home)
        (home / "files").mkdir()
        for make, suffix in (weir_counts, "xlsx"), (catch_effort, "csv"), (tag_releases, "csv"):
            kind = make.__name__
            path = home / "files" / f"{kind}.{suffix}"
            write(path, make(rows, random.Random(1)))
            yield path.name, runcast(home, "import", "bench", kind, path)
        yield f"{path.name}, sent again", runcast(home, "import", "bench", kind, path)


def main(sizes: list[int]) -> None:
    print(f"{'file':32}{'rows':>10}{'seconds':>9}{'CPU s':>8}{'peak MB':>9}{'time ratio':>12}")
    before: dict[str, float] = {}
    for rows in sizes:
        for name, (seconds, processor, megabytes) in measure(rows):
            ratio, before[name] = seconds / before.get(name, seconds), seconds
            figures = f"{seconds:9.1f}{processor:8.1f}{megabytes:9.0f}{ratio:12.1f}"
            print(f"{name:32}{rows:10,}{figures}", flush=True)


if __name__ == "__main__":
    main([int(word) for word in sys.argv[1:]] or [1, 100_000, 1_000_000])
