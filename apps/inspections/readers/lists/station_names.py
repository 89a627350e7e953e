"""Where a station lies, if its name says so."""

import re

import numpy as np

from ..words.cells import folded

_COMPASS = (
    *("n", "nne", "ne", "ene", "e", "ese", "se", "sse"),
    *("s", "ssw", "sw", "wsw", "w", "wnw", "nw", "nnw"),
)
_SPELT = (("north|norte|nord", "n"), ("south|sued|sud|sur", "s"), ("west|ovest|ouest|oeste", "w"))
_DEGREES = re.compile(r"(\d{1,3}(?:[.,]\d+)?) ?(?:°|deg)")


def angles_named(names: list[str]) -> np.ndarray:
    """From names such as "45°" or "NE". NaN unless nearly every name is of one such sort."""
    plain = [folded(name.replace("º", "°")) for name in names]
    matches = map(_DEGREES.fullmatch, plain)
    degrees = [float(match[1].replace(",", ".")) if match else np.nan for match in matches]
    for angles in (np.array(degrees), _compass_angles(plain)):
        if np.isnan(angles).sum() <= len(names) // 4:  # a benchmark or a closing shot
            return angles
    return np.full(len(names), np.nan)


def _compass_angles(names: list[str]) -> np.ndarray:
    letters = []
    for name in names:
        for words, letter in (*_SPELT, ("east|este|est|ost", "e")):
            name = re.sub(words, letter, name)
        letters.append(re.sub(r"[ .-]", "", name))
    # O is east in German, which has W, and west in the Romance languages.
    meant = "e" if "w" in letters else "w"
    points = [name.replace("o", meant) for name in letters]
    return np.array([22.5 * _COMPASS.index(p) if p in _COMPASS else np.nan for p in points])
