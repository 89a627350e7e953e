"""Reads every table of a simulated report, beside pdfplumber's own pass over its text.

python -m benchmarks.pdf_import [PAGES]

Each side runs in a fresh process and is judged by its CPU time, that of its children included.
"""

import json
import os
import random
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import typst

MOST_RATIO = 1.5
MOST_MB = 500
RUNS = 3
FLOOR_ROWS = 240
SENTENCE = "The foundation was examined on all sides and 3 cracks of under 2 mm were noted. "


def _table(header: list[str], rows: list[list[object]]) -> str:
    head = ", ".join(f"[*{text}*]" for text in header)
    cells = ", ".join(json.dumps(str(cell)) for row in rows for cell in row)
    return f"#table(columns: {len(header)}, inset: 4pt, table.header({head}), {cells})"


def simulated_report(pages: int) -> bytes:
    """Mostly checklists and prose, as real reports are, with eight pages of readings."""
    chance = random.Random(0)
    shell: list[list[object]] = [
        [course, *(f"{chance.uniform(8, 10):.1f}" for _ in range(4))] for course in range(1, 7)
    ]
    floor: list[list[object]] = [
        [f"P{at // 3}", "Soil", at, 2 * at, f"{chance.uniform(1, 3):.1f}"]
        for at in range(FLOOR_ROWS)
    ]
    sheets = [
        "= Simulated inspection of tank T-1\nInspection date: 2024-05-20",
        "= Shell thickness (mm)\n" + _table(["Course", "North", "East", "South", "West"], shell),
        "= Floor\n" + _table(["Plate", "Side", "X (mm)", "Y (mm)", "Loss (mm)"], floor),
    ]
    for page in range(pages - 8):
        checks: list[list[object]] = [
            [f"{page}.{at}", SENTENCE[: 40 + at], "Yes", "None"] for at in range(36)
        ]
        checklist = "= Checklist\n" + _table(["Item", "Description", "Done", "Comments"], checks)
        sheets.append(checklist if page % 3 else "= Narrative\n" + SENTENCE * 45)
    setup = '#set page(header: [Simulated report], numbering: "1 / 1")\n#set text(size: 10pt)\n'
    return typst.compile((setup + "\n#pagebreak()\n".join(sheets)).encode())


def _cpu_seconds() -> float:
    return sum(os.times()[:4])


def _peak_mb() -> float:
    whose = (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    return sum(resource.getrusage(who).ru_maxrss for who in whose) / 1024


def peer(path: Path) -> dict[str, float]:
    import pdfplumber

    started = _cpu_seconds()
    with pdfplumber.open(path) as pdf:
        for page in pdf.pages:
            page.extract_text()
            page.close()
        pages = len(pdf.pages)
    return {"seconds": _cpu_seconds() - started, "mb": _peak_mb(), "pages": pages}


def ours(path: Path) -> dict[str, float]:
    import django

    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "rbi_site.settings")
    django.setup()
    from apps.inspections.readers import find_parts, preview

    started = _cpu_seconds()
    content = path.read_bytes()
    parts = find_parts(content, path.name)
    readings = sum(preview(p.kind, content, "", p.options).row_count for p in parts if p.kind)
    return {"seconds": _cpu_seconds() - started, "mb": _peak_mb(), "readings": readings}


def _measured(side: str, path: Path) -> dict[str, float]:
    command = [sys.executable, "-m", "benchmarks.pdf_import", side, str(path)]
    return json.loads(subprocess.check_output(command))


def main(pages: int = 75) -> bool:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "report.pdf")
        path.write_bytes(simulated_report(pages))
        runs = [(_measured("peer", path), _measured("ours", path)) for _ in range(RUNS)]
    theirs, own = (min(side, key=lambda run: run["seconds"]) for side in zip(*runs, strict=True))
    ratio = own["seconds"] / theirs["seconds"]
    print(f"{theirs['pages']} pages, {own['readings']} readings; the best of {RUNS} runs")
    print(f"pdfplumber's text: {theirs['seconds']:.1f} s of CPU")
    print(f"every table read:  {own['seconds']:.1f} s of CPU")
    print(f"ratio: {ratio:.2f} (at most {MOST_RATIO})")
    print(f"peak memory of both processes: {own['mb']:.0f} MB (at most {MOST_MB})")
    return ratio <= MOST_RATIO and own["mb"] < MOST_MB and own["readings"] == FLOOR_ROWS + 24


if __name__ == "__main__":
    if len(sys.argv) == 3:
        print(json.dumps({"peer": peer, "ours": ours}[sys.argv[1]](Path(sys.argv[2]))))
    else:
        sys.exit(not main(*map(int, sys.argv[1:])))
