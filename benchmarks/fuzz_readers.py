"""Damages templates and sample files at random. A reader must give a result or a ReadError.

python -m benchmarks.fuzz_readers [FILES_OF_EACH_KIND] [SEED]
"""

import contextlib
import csv
import io
import os
import random
import sys
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import django
import pypdfium2
import xlwt
from odf.opendocument import OpenDocumentSpreadsheet
from odf.table import Table, TableCell, TableRow
from odf.text import P
from openpyxl import Workbook

from apps.inspections.readers import (
    KINDS,
    ReadError,
    ReadOptions,
    Region,
    find_parts,
    preview,
    read_findings,
)

Rows = list[list[Any]]
SAMPLE_FOLDER = Path(__file__).resolve().parent.parent / "tests" / "files"
ODD_CELLS = (
    *("", " ", "-", "0", "-1", "1e999", "1e-300", "nan", "1,234", "1.234,5", "<20", ">6", "30-40"),
    *(
        "5%",
        '1/4"',
        "0/0",
        "NRI",
        "hole",
        "#REF!",
        "=A1",
        "01/02/03",
        "31 Feb 2020",
        "0001",
        "9999",
    ),
    *("٣", "²", "½", "\u202e", "é" * 300, '"', "\n", "9" * 400, "mm", "in", "Total", "roof", "x"),
    *("Nominal: 8 mm", "Threshold 20%", "Tank 7", "Date: 2020", "annular", "CZ", "course 99"),
    *("Nominal (in)", "Unit", "Date", "Tank", "Row", "Min", "2015", "Plate", "Loss %", "A", "B"),
    *("E", "Year", "Tmin", "Thickness 2013", "Rod (mm)", "Set-up 2", "BS", "Distance (m)", "BM"),
)


def as_text(rows: Rows, separator: str = ",", encoding: str = "utf-8", end: str = "\n") -> bytes:
    text = io.StringIO()
    csv.writer(text, delimiter=separator, lineterminator=end).writerows(rows)
    return text.getvalue().encode(encoding, "replace")


def as_xlsx(rows: Rows, percent: bool = False) -> bytes:
    book, file = Workbook(), io.BytesIO()
    for down, row in enumerate(rows, 1):
        for across, value in enumerate(row, 1):
            cell = book.worksheets[0].cell(down, across, value)
            cell.number_format = "0%" if percent else "General"
    book.save(file)
    return file.getvalue()


def as_xls(rows: Rows, percent: bool = False) -> bytes:
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet, style = book.add_sheet("Sheet"), xlwt.easyxf(num_format_str="0%" if percent else None)
    for down, row in enumerate(rows):
        for across, value in enumerate(row):
            sheet.write(down, across, value, style)
    book.save(file)
    return file.getvalue()


def as_ods(rows: Rows, percent: bool = False) -> bytes:
    book, table, file = OpenDocumentSpreadsheet(), Table(name="Sheet"), io.BytesIO()
    for row in rows:
        table.addElement(line := TableRow())
        for value in row:
            if isinstance(value, str):
                cell = TableCell(valuetype="string")
                cell.addElement(P(text=value))
            else:
                cell = TableCell(valuetype="percentage" if percent else "float", value=value)
            line.addElement(cell)
    book.spreadsheet.addElement(table)
    book.write(file)
    return file.getvalue()


WRITERS: dict[str, Callable[..., bytes]] = {"xlsx": as_xlsx, "xls": as_xls, "ods": as_ods}


def _damaged_rows(kind: str, chance: random.Random) -> Rows:
    return _damage_cells([line.split(",") for line in KINDS[kind].example], chance)


def _damage_cells(rows: Rows, chance: random.Random) -> Rows:
    for _ in range(chance.randint(1, 4)):
        row, odd = chance.choice(rows), chance.choice(ODD_CELLS)
        at = chance.randint(0, len(row))
        match chance.randrange(8):
            case 0:
                rows.insert(chance.randint(0, len(rows)), list(chance.choice([row, [odd]])))
            case 1:
                rows = [line[:at] + line[at + 1 :] for line in rows]
            case 2:
                rows = [[*line[:at], chance.choice(ODD_CELLS), *line[at:]] for line in rows]
            case 3:
                rows[1:] = [[*line[:at], odd, *line[at + 1 :]] for line in rows[1:]]
            case 4:
                del row[at:]
            case _:
                row[at : at + 1] = [odd]
    return rows


def _damaged_bytes(content: bytes, chance: random.Random) -> bytes:
    at = chance.randint(0, len(content))
    return chance.choice(
        [content, content, content[:at], content[:at] + chance.randbytes(2) + content[at + 2 :]]
    )


def damaged_text(kind: str, chance: random.Random) -> bytes:
    encoding = chance.choice(["utf-8", "utf-8", "cp1252", "utf-16"])
    content = as_text(_damaged_rows(kind, chance), chance.choice(",,;\t "), encoding)
    return _damaged_bytes(content, chance)


def _damaged_sample(path: Path, chance: random.Random) -> bytes:
    content = path.read_bytes()
    if path.suffix == ".csv":
        # Latin-1 takes any bytes, whatever the file's own encoding is.
        text = content.decode("latin-1")
        separator = max(",;\t", key=text.count)
        rows = list(csv.reader(text.splitlines(), delimiter=separator))
        content = as_text(_damage_cells(rows, chance), separator, "latin-1")
    return _damaged_bytes(content, chance)


def fuzz_samples(kind: str, chance: random.Random, copies: int) -> Counter[str]:
    """Reads every sample as this kind, right or wrong: once whole, then damaged copies of it."""
    files = []
    for path in sorted(SAMPLE_FOLDER.rglob("*.*")):
        if path.suffix not in (".json", ".md", ".pdf"):
            files.append(path.read_bytes())
            files += [_damaged_sample(path, chance) for _ in range(copies)]
    return _read_all(kind, files, chance)


def _damaged_pdf(content: bytes, chance: random.Random) -> bytes:
    """Its bytes damaged, or its texts and rules moved and dropped as a careless printer might."""
    if chance.random() < 0.3:
        at = chance.randrange(len(content))
        return content[:at] + chance.choice([b"", chance.randbytes(8) + content[at + 8 :]])
    document, saved = pypdfium2.PdfDocument(content), io.BytesIO()
    share = chance.choice([0.01, 0.05, 0.3])
    for page in document:
        for item in page.get_objects(max_depth=1):
            if chance.random() < share:
                reach = chance.choice([3, 30, 2000])
                across, down = (chance.uniform(-reach, reach) for _ in range(2))
                item.transform(pypdfium2.PdfMatrix().translate(across, down))
        page.gen_content()
    document.save(saved)
    return saved.getvalue()


def fuzz_pdfs(chance: random.Random, count: int) -> Counter[str]:
    """Lists the parts of damaged reports, and reads each as every kind."""
    outcomes: Counter[str] = Counter()
    samples = sorted(SAMPLE_FOLDER.rglob("*.pdf"))
    for _ in range(count):
        content = _damaged_pdf(chance.choice(samples).read_bytes(), chance)
        try:
            parts = find_parts(content, "f")
        except ReadError:
            outcomes["files refused"] += 1
            continue
        whole_page = ReadOptions(regions=(Region(page=chance.randint(1, 3)),))
        for options in [ReadOptions(), whole_page, *(part.options for part in parts)]:
            for kind in KINDS:
                outcomes["read" if preview(kind, content, "f", options).ready else "refused"] += 1
            with contextlib.suppress(ReadError):
                read_findings(content, "f", options=options)
    return outcomes


def fuzz(kind: str, chance: random.Random, texts: int, workbooks: int) -> Counter[str]:
    files = [damaged_text(kind, chance) for _ in range(texts)]
    for _ in range(workbooks):
        write = chance.choice(list(WRITERS.values()))
        files.append(_damaged_bytes(write(_damaged_rows(kind, chance)), chance))
    return _read_all(kind, files, chance)


def _read_all(kind: str, files: list[bytes], chance: random.Random) -> Counter[str]:
    outcomes: Counter[str] = Counter()
    for content in files:
        floor: Any = chance.choice([{}, {"nominal_mm": 8}, {"nominal_by_zone": {"centre": 8}}])
        try:
            outcomes["read" if preview(kind, content, "f", **floor).ready else "refused"] += 1
        except Exception as error:
            error.add_note(f"{kind} {floor}: {content[:2000]!r}")
            raise
    return outcomes


def main(count: int = 5000, seed: int = 0) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rbi_site.settings")
    django.setup()
    for kind in KINDS:
        chance = random.Random(seed)
        print(kind, "templates", dict(fuzz(kind, chance, count, count // 100)), flush=True)
        print(kind, "samples", dict(fuzz_samples(kind, chance, count // 100)), flush=True)
    print("pdf", dict(fuzz_pdfs(random.Random(seed), count // 25)), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
