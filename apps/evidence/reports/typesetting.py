"""Runs typst on report.typ, with no network and no file but the template."""

import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

TEMPLATE = Path(__file__).with_name("report.typ")
# Typst's own fonts come first, these add scripts, and the machine's serve for the rest.
MORE_FONTS = [
    str(Path(matplotlib.get_data_path(), "fonts", "ttf", name))
    for name in ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf")
]
TIMEOUT_SECONDS = 600
# Typst keeps its caches for as long as its process lives, some 70 MB for each long report.
COMPILE = """
import pathlib, sys, typst
template, fonts = pathlib.Path(sys.argv[1]).read_bytes(), sys.argv[2:]
inputs = {"report": sys.stdin.read()}
sys.stdout.buffer.write(typst.compile(template, font_paths=fonts, sys_inputs=inputs))
"""


def typeset(report_json: str) -> bytes:
    with tempfile.TemporaryDirectory() as fonts:
        # Typst takes whole folders, and matplotlib's holds a font with a box for every character.
        for path in MORE_FONTS:
            shutil.copy(path, fonts)
        done = subprocess.run(
            [sys.executable, "-P", "-c", COMPILE, str(TEMPLATE), fonts],
            input=report_json.encode(),
            capture_output=True,
            timeout=TIMEOUT_SECONDS,
        )
    if done.returncode:
        raise RuntimeError(f"Typst failed: {done.stderr.decode(errors='replace')[-2000:]}")
    return done.stdout


@cache
def _font_files() -> list[str]:
    return [*MORE_FONTS, *sorted({font.path for font in typst.Fonts().fonts() if font.path})]


def characters_without_font(text: str) -> list[str]:
    missing = {character for character in set(text) if not character.isascii()}
    for path in _font_files():
        if not missing:
            break
        try:
            font = FT2Font(path)
        except (OSError, RuntimeError):
            continue
        missing = {character for character in missing if not font.get_char_index(ord(character))}
    return sorted(missing)
