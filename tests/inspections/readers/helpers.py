"""Reading a few lines of text, or a sample, as any kind of file."""

from apps.inspections.readers import KINDS, ReadOptions
from apps.inspections.readers.tables.table import open_table
from tests.reference import sample_path


def read(kind, source, **options):
    """`source` is bytes, a sample's name, or rows parted by "|". Floors are 8 mm thick."""
    if isinstance(source, bytes):
        content = source
    elif "|" in source:
        content = source.replace("|", "\n").encode()
    else:
        content = sample_path(f"reports/{source}").read_bytes()
    table = open_table(content, KINDS[kind].layout, ReadOptions(**options))
    return KINDS[kind].read(table, "f", **({"nominal_mm": 8} if kind == "floor" else {}))


def warned(result):
    return {warning.code: warning.message for warning in result.warnings}
