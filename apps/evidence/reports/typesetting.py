"""Runs typst on report.typ, with no network and no file but the template."""

import subprocess
import sys
from functools import cache
from pathlib import Path

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

TEMPLATE = Path(__file__).with_name("report.typ")
# Typst's own fonts come first, these add scripts, and the machine's serve for the rest.
MORE_FONTS = Path(matplotlib.get_data_path(), "fonts", "ttf")
TIMEOUT_SECONDS = 600
# Typst keeps its caches for as long as its process lives, some 70 MB for each long report.
COMPILE = """
import pathlib, sys, typst
template, fonts = pathlib.Path(sys.argv[1]).read_bytes(), sys.argv[2:]
inputs = {"report": sys.stdin.read()}
sys.stdout.buffer.write(typst.compile(template, font_paths=fonts, sys_inputs=inputs))
"""


def typeset(report_json: str) -> bytes:
    command = [sys.executable, "-P", "-c", COMPILE, str(TEMPLATE), str(MORE_FONTS)]
    done = subprocess.run(
        command, input=report_json.encode(), capture_output=True, timeout=TIMEOUT_SECONDS
    )
    if done.returncode:
        raise RuntimeError(f"Typst failed: {done.stderr.decode(errors='replace')[-2000:]}")
    return done.stdout


@cache
def _font_files() -> list[str]:
    fonts = typst.Fonts(font_paths=[MORE_FONTS]).fonts()
    # Matplotlib's last resort has a box for every character.
    paths = {font.path for font in fonts if font.path and "Last Resort" not in font.family}
    return sorted(paths, key=lambda path: not path.endswith("DejaVuSans.ttf"))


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
