"""The marks of XLS files, from the records that [MS-CFB] and [MS-XLS] define."""

from collections.abc import Iterator, Sequence
from struct import unpack_from

from .marks import BUILT_IN_PERCENT_FORMATS, ERROR, PERCENT, Marks, is_percent_format

_END_OF_CHAIN = 0xFFFFFFFA  # and above
_BOF, _EOF, _FORMAT, _XF, _SHEET = 0x809, 0x0A, 0x41E, 0xE0, 0x85
_NUMBER, _RK, _MULTIPLE_RK, _FORMULA, _BOOLEAN_OR_ERROR = 0x203, 0x27E, 0xBD, 0x06, 0x205
_COLUMNS, _ROW = 0x7D, 0x208
_LAST_COLUMN = 255


def xls_marks(content: bytes) -> dict[str, Marks]:
    stream = _workbook_stream(content)
    is_biff8 = stream[4:6] == b"\x00\x06"
    formats = dict.fromkeys(BUILT_IN_PERCENT_FORMATS, "0%")
    styles, starts = [], {}
    for kind, data in _records(stream, 0):
        if kind == _FORMAT:
            code = _text(data[4:], unpack_from("<H", data, 2)[0]) if is_biff8 else _bytes(data[3:])
            formats[unpack_from("<H", data)[0]] = code
        elif kind == _XF:
            styles.append(unpack_from("<H", data, 2)[0])
        elif kind == _SHEET:
            name = _text(data[7:], data[6]) if is_biff8 else _bytes(data[7:])
            starts[name] = unpack_from("<I", data)[0]
    percent = {at for at, style in enumerate(styles) if is_percent_format(formats.get(style, ""))}
    return {name: _sheet_marks(stream, start, percent) for name, start in starts.items()}


def _bytes(data: bytes) -> str:
    return data.decode("cp1252", "replace")


def _text(data: bytes, length: int) -> str:
    if data[0] & 1:
        return data[1 : 1 + 2 * length].decode("utf-16-le", "replace")
    return data[1 : 1 + length].decode("latin-1")


def _sheet_marks(stream: bytes, start: int, percent: set[int]) -> Marks:
    marks = Marks()
    for kind, data in _records(stream, start):
        if kind == _COLUMNS:
            first, last, width, _style, flags = unpack_from("<5H", data)
            if flags & 0x01 or not width:
                marks.hidden_columns.update(range(first, min(last, _LAST_COLUMN) + 1))
        elif kind == _ROW and data[12] & 0x20:
            marks.hidden_rows.add(unpack_from("<H", data)[0])
        if kind not in (_NUMBER, _RK, _MULTIPLE_RK, _FORMULA, _BOOLEAN_OR_ERROR):
            continue
        row, column = unpack_from("<HH", data)
        if kind == _FORMULA:
            is_blank = data[6] == 3 and data[12:14] == b"\xff\xff"
            is_zero_to_compute = not any(data[6:14]) and data[14] & 0x02
            if is_blank or is_zero_to_compute:
                marks.placeholders.append((row, column))
            else:
                marks.computed_columns.add(column)
        failed = kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff"
        if failed or (kind == _BOOLEAN_OR_ERROR and data[7]):
            marks.cells[row, column] = ERROR
            continue
        for step in range((len(data) - 6) // 6 if kind == _MULTIPLE_RK else 1):
            if unpack_from("<H", data, 4 + 6 * step)[0] in percent:
                marks.cells[row, column + step] = PERCENT
    return marks


def _records(stream: bytes, place: int) -> Iterator[tuple[int, bytes]]:
    """The records of one part, with those of any charts inside it."""
    depth = 0
    while True:
        kind, size = unpack_from("<HH", stream, place)
        depth += (kind == _BOF) - (kind == _EOF)
        if depth <= 0:
            return
        yield kind, stream[place + 4 : place + 4 + size]
        place += 4 + size


def _numbers(data: bytes) -> Sequence[int]:
    return unpack_from(f"<{len(data) // 4}I", data)


def _chain(sectors: bytes, size: int, following: Sequence[int], sector: int) -> bytes:
    parts: dict[int, bytes] = {}
    while sector < _END_OF_CHAIN and sector not in parts:
        parts[sector] = sectors[sector * size : (sector + 1) * size]
        sector = following[sector]
    return b"".join(parts.values())


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << min(unpack_from("<H", content, 30)[0], 12)
    sectors = content[size:]
    directory_at, _, small_under, small_table_at, _, index_at = unpack_from("<6I", content, 48)
    index = list(_numbers(content[76:512]))
    while index_at < _END_OF_CHAIN and len(index) * size < len(content):
        *more, index_at = _numbers(sectors[index_at * size : (index_at + 1) * size])
        index += more
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in index))
    directory = _chain(sectors, size, table, directory_at)
    for entry in range(0, len(directory), 128):
        name = directory[entry : entry + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            first, length = unpack_from("<II", directory, entry + 116)
            if length >= small_under:
                return _chain(sectors, size, table, first)
            small = _chain(sectors, size, table, unpack_from("<I", directory, 116)[0])
            return _chain(small, 64, _numbers(_chain(sectors, size, table, small_table_at)), first)
    raise ValueError("no workbook stream")
