"""Reduces the many ways of writing a steel's name to its grade."""

import re

LONGEST_NAME = 200
# Standards and plain words that stand around a grade: "acciaio Fe 42 B UNI 7070-72".
NOISE = re.compile(
    r"(?<![A-Z])(?:(?:UNI|NF|DIN|BS|UNE)[ -]*)?(?:EN|UNI|DIN)[ -]*\d{3,5}(?:[-:/]\d{1,4})*"
    r"|(?<![A-Z])(?:ASTM|ASME|CSA)"
    r"|(?<![A-Z])(?:GRADE|GRADO|GR|CLASSE|CLASS|CL)(?=[^A-Z]|[A-D]$)"
    r"|\b(?:CARBON|MILD|STEEL|PLATE|ACCIAIO|AL CARBONIO|LAMIERA|ACIER|AU CARBONE|STAHL|ACERO)\b"
)
# What follows these grades tells toughness or delivery, and leaves the strengths alone. S275N
# and S355MC are not matched: they are weaker steels of other standards.
SUB_GRADES = (
    re.compile(r"(S\d{3})(?:(?:JR|J0|JO|J2|K2)(?:G[1-4])?[CW]?(?:N|AR|M)?)?"),
    re.compile(r"((?:FE|AQ)(?:360|430|510|37|42|52))(?:[A-D]{1,2}[12]?|[12])?(?:FN|FU|FF|K[GWT])?"),
    re.compile(r"(A(?:516|573)\d\d)N"),
)
# The German, French and Spanish names that EN 10025 replaced, and its first names for them.
FORMER_NAMES = (
    (re.compile(r"[RU]?ST37[23]?[UN]?|E24[1-4]?|AE235[B-D]?"), "FE360"),
    (re.compile(r"ST44[23]?[UN]?|E28[2-4]?|AE275[B-D]?"), "FE430"),
    (re.compile(r"ST523?[UN]?|E36[2-4]?|AE355[B-D]?"), "FE510"),
)
# "A283M" is the metric edition of "A283", and "SA-283" is ASME's.
ASTM_EDITIONS = re.compile(r"^\W*S?A\W*(\d+)(?:\W*S?A\W*\1)?M?")

STAINLESS_316 = re.compile(
    r"(?<![\d.])31[67](?!\d)|\b1[.,]4(?:40[14]|43[256]|571)\b|CrNiMo|\bS316\d\d\b"
    r"|\bV4A\b|\bZ\s?\d+\s?CND",
    re.IGNORECASE,
)
OTHER_STAINLESS = re.compile(
    r"(?<![\d.])(?:304|321|347)(?!\d)|\b1[.,]4[345]\d\d\b|X\s?\d+\s?CrNi|\bS304\d\d\b|\bS?A\W?240\b"
    r"|inox|inossidabil|stainless|edelstahl|rostfrei|\bSS\b(?!\W*\d)|\bV2A\b|\bZ\s?\d+\s?CN",
    re.IGNORECASE,
)


def grade_of(name: str) -> str:
    """Letters and digits only, without the standard's name or a sub-grade.

    >>> grade_of("UNI EN 10025-2 S275 JR"), grade_of("ASME SA-516M Grade 70")
    ('S275', 'A51670')
    """
    bare = NOISE.sub(" ", name[:LONGEST_NAME].upper().strip())
    grade = re.sub(r"[\W_]", "", ASTM_EDITIONS.sub(r"A\1", bare))
    for pattern in SUB_GRADES:
        if found := pattern.fullmatch(grade):
            return found[1]
    return next((name for former, name in FORMER_NAMES if former.fullmatch(grade)), grade)


def spellings(listed: str) -> set[str]:
    """The grades that a row of the table stands for.

    >>> sorted(spellings("A633-C/D"))
    ['A633C', 'A633CD', 'A633D']
    """
    names = {listed}
    if listed.startswith("G40.21M/"):
        names |= {listed.replace("M/", " "), listed.partition("/")[2]}
    elif "/" in listed:
        standard, _, grades = listed.partition("-")
        names |= {f"{standard}-{grade}" for grade in grades.split("/")}
    return {grade_of(name) for name in names}
