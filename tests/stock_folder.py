"""Write a simulated river as a stock folder, with no database."""

import csv
from collections.abc import Mapping
from datetime import time
from pathlib import Path
from typing import Any

import tomli_w

from estimates.core.simulation import Row


def write_stock_folder(
    folder: Path, description: Mapping[str, Any], rows_by_kind: Mapping[str, list[Row]]
) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "stock.toml").write_text(tomli_w.dumps(description), encoding="utf-8")
    for kind, rows in rows_by_kind.items():
        if not rows:
            continue
        columns = list(dict.fromkeys(column for row in rows for column in row))
        with (folder / f"{kind}.csv").open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(columns)
            writer.writerows([_cell(row.get(column)) for column in columns] for row in rows)
    return folder


def _cell(value: object) -> object:
    return value.strftime("%H:%M") if isinstance(value, time) else value
