"""The label that a person reads for a field, or for a code name."""

import re
from typing import Any

from .code_labels import LABELS
from .units import UNITS, UnitSystem


def label_of(name: str) -> str:
    """A name that has no label is at least written as words."""
    suffixes = sorted((each for each in (*UNITS, "id") if name.endswith(f"_{each}")), key=len)
    stem = name.removesuffix(f"_{suffixes[-1]}") if suffixes else name
    return str(LABELS.get(name) or LABELS.get(stem) or stem.replace("_", " "))


def in_site_words(text: Any, units: str) -> str:
    """Our own text in a site's English: a bund is a dike in the US. Not for what people typed."""
    if units != UnitSystem.US:
        return str(text)
    return re.sub(r"\bBund\b", "Dike", re.sub(r"\bbund\b", "dike", str(text)))


def field_label(field: Any, units: str) -> str:
    # Django makes a label of the code name where a field was given none.
    if field._verbose_name is None:
        return label_of(field.attname)
    return in_site_words(field.verbose_name, units)
