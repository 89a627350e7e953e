"""The sample files, and what a checkout may lack: public data sets and independent libraries."""

import csv
import importlib
import os
from pathlib import Path

import pytest


def sample_path(name):
    """A file under tests/files, such as "clean.csv" or "reports/tilt.csv"."""
    return Path(__file__).parent / "files" / name


def missing(what):
    """Skip on a developer's machine; fail in CI, which must provide everything."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is missing")
    pytest.skip(f"{what} is missing")


def data_path(name):
    folder = os.environ.get("TANKRBI_REFERENCE_DATA")
    if not folder:
        missing("TANKRBI_REFERENCE_DATA")
    return Path(folder) / name


def data_rows(name):
    with data_path(name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def peer(module):
    try:
        return importlib.import_module(module)
    except ImportError:
        missing(module)
