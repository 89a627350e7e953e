"""Reads the standards' tables, which are CSV files beside the code that uses them."""

import csv
from functools import cache
from pathlib import Path


@cache
def read_table(beside: str, name: str) -> tuple[dict[str, str], ...]:
    """The rows of `tables/<name>.csv` in the folder of the module file `beside`."""
    path = Path(beside).parent / "tables" / f"{name}.csv"
    with path.open(newline="", encoding="utf-8") as file:
        return tuple(csv.DictReader(file))
