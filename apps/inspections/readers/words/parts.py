"""The nozzle, pontoon or check of shape that a cell, a header or a title names."""

import re
from typing import NamedTuple

from apps.core.names import plate_key

from .cells import folded

_PITS = r"pit(?:s|ting)?|vaiolatur\w|crater\w|piqures?|lochfrass|picaduras?"
_DECK = r"deck|(?:floating.roof|tetto galleggiante|toit flottant|techo flotante)|schwimmdach"
_PONTOON = r"pont[o]+n\w*|cass?on[ei]|caissons?|flotador\w*"
_UPPER = re.compile(r"\b(upper|top|higher|superiore|alto|haut|oben|superior)\b")
# The first that matches wins.
_KINDS = {
    kind: re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z])")
    for kind, pattern in {
        "manway": r"man.?(?:way|hole)s?|pass[oi] d.uomo|trous? d.homme|mannloch\w*"
        r"|bocas? de hombre",
        "nozzle": r"noz\w*?|bocch[a-z]*|tubul[a-z]*|[a-z]*stutzen|boquillas?|piquages?|toberas?",
        "sump": r"sumps?|pozzett[oi]|puisards?|[a-z]*sumpf|sumideros?",
        "seal_gap": r"(?:rim.)?seal(?:.gaps?)?|rim.gaps?|(?:gioco )?guarnizione"
        r"|gioco (?:della )?tenuta|joint d.etancheite|dichtungsspalt",
        "roof_pit": rf"(?:{_DECK}|{_PONTOON}).*?\b(?:{_PITS})"
        rf"|(?:{_PITS})\b.*?(?:{_DECK}|{_PONTOON})",
        "pontoon": _PONTOON,
        "deck": rf"(?:floating.roof )?deck|{_DECK}",
        "shell_pits": rf"(?:shell |scattered )*(?:{_PITS})",
        "plumbness": r"(?:out.of.)?plumb(?:ness)?|verticalit[a-z]+|verticalidad|fuori.?piombo"
        r"|(?:faux|hors).(?:d.)?aplomb|aplomb|lotabweichung|schiefstellung|desplome",
        "roundness": r"out.of.round(?:ness)?|roundness|ovali[a-z]+|rotondit[a-z]|circolarita"
        r"|circularite|(?:un)?rundheit|redondez|radi(?:al|us) deviation",
        "peaking": r"peaking|aufdachung",
        "banding": r"banding",
    }.items()
}
SHAPE_KINDS = ("plumbness", "roundness", "upper_roundness", "peaking", "banding", "seal_gap")
_INCHES = r"(?:\"|''|”|″|in\b|inch\w*)"
_SIZE = re.compile(
    rf"(?i)(?<![\w./])(\d+(?:[.,]\d+)?)(?:[ -](\d)/(\d))? ?{_INCHES}|\bnps ?(\d+(?:[.,]\d+)?)"
    r"|\bdn ?(\d+)"
)
# These belong to a nozzle, but are no pipe.
_NOT_A_NECK = re.compile(r"(?i)pad|flang|cover|blind|rinforzo|coperchio|bride|renfort|flansch")
_NUMBER_SIGN = re.compile(r"(?i)^(?:(?:no|nr|n)[.°º] ?|#)(?=\d)")


class NamedPart(NamedTuple):
    kind: str
    name: str  # what the text says beside the word for its kind


def part_named(text: str) -> NamedPart | None:
    """
    >>> part_named('Bocchello N1 12"'), part_named("Fuori piombo").kind
    (NamedPart(kind='nozzle', name='N1 12"'), 'plumbness')
    """
    text = text[:200]
    plain = folded(text).replace("_", " ")
    for kind, pattern in _KINDS.items():
        if found := pattern.search(plain):
            # Folding may change a text's length, and with it the place of the word.
            whole = text if len(plain) == len(text) else plain
            rest = f"{whole[: found.start()]} {whole[found.end() :]}"
            if kind == "roof_pit":
                rest = re.sub(rf"(?i)\b(?:{_PITS}|floating.roof)\b", " ", whole)
            if kind == "roundness" and _UPPER.search(plain):
                return NamedPart("upper_roundness", "")
            return NamedPart(kind, " ".join(rest.split()).strip("-:,. "))
    return None


def part_marked(text: str) -> NamedPart | None:
    """By its mark on the drawing alone, for a cell that is known to name a component.

    >>> part_marked('N3 8"').kind, part_marked("MH-1").kind, part_marked("C1")
    ('nozzle', 'manway', None)
    """
    found = re.match(r"(?i)(n|m[hw]?)-?\d{1,3}[a-z]?\b", text)
    if found is None:
        return None
    return NamedPart("nozzle" if found[1].lower() == "n" else "manway", text)


def part_key(name: str) -> str:
    """Equal for the ways in which reports write one part's name.

    >>> part_key('Shell nozzle N-1 (12")'), part_key("N1"), part_key("Pontoon no. 3")
    ('n1', 'n1', '3')
    """
    named = part_named(name)
    name = re.sub(r"(?i)\b(shell|mantello|robe)\b", " ", named.name if named else name).strip()
    bare = _SIZE.sub(" ", _NUMBER_SIGN.sub("", name))
    return re.sub(r"[-_(),:]", "", plate_key(bare)) or plate_key(name)


def is_neck(text: str) -> bool:
    """False where a nozzle's name or location speaks of its pad, flange or cover."""
    return not _NOT_A_NECK.search(text)


def size_nps(name: str) -> float | None:
    """The nominal pipe size in a nozzle's name.

    >>> size_nps('N1 12"'), size_nps("N2 DN200"), size_nps('1 1/2" drain'), size_nps("N3")
    (12.0, 8.0, 1.5, None)
    """
    found = _SIZE.search(name)
    if found is None or not is_neck(name):
        return None
    inches, above, below, nps, dn = found.groups()
    if dn:
        size = round(int(dn) / 12.5) / 2 if int(dn) < 100 else int(dn) / 25
    else:
        size = float((inches or nps).replace(",", "."))
        size += int(above) / int(below) if above and int(below) else 0
    return size if 0 < size <= 100 else None
