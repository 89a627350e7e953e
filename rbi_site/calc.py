"""`tankrbi calc METHOD [FILE]`: runs a method on JSON, with no database."""

import argparse
import json
import re
import sys
from pathlib import Path

from apps.analysis.engine.base import InputError
from apps.analysis.engine.json_shape import without_strings
from apps.analysis.engine.registry import METHODS, get_method, method_version

# Longer text is only looked over here: parsed, it could take gigabytes before it is refused.
MAX_PARSED_CHARACTERS = 500_000
LINE = re.compile(r"^[^\S\n]*+\S.*", re.MULTILINE)
UNINDENTED_OBJECT = re.compile(r"^\{.*", re.MULTILINE)


def _is_json(text: str) -> bool:
    if len(text) > MAX_PARSED_CHARACTERS:
        marks = without_strings(text.encode(errors="replace"))
        return marks.count(b"{") + marks.count(b"[") == marks.count(b"}") + marks.count(b"]")
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def split_inputs(text: str) -> list[str]:
    """One object spread over lines is one input; otherwise each line is one."""
    first = LINE.search(text)
    if first is None or (not _is_json(first[0]) and _is_json(text)):
        return [text]
    # A broken object that spans lines deserves one error, not one for each line.
    one_a_line = any(_is_json(line[0]) for line in UNINDENTED_OBJECT.finditer(text))
    return LINE.findall(text) if one_a_line else [text]


def _print_error(field: str, message: str) -> None:
    print(json.dumps({"error": {"field": field, "message": message}}))


def main(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="tankrbi calc", description="Run a method on one JSON object, or one a line."
    )
    parser.add_argument("method", nargs="?", help=", ".join(METHODS))
    parser.add_argument("file", nargs="?", default="-", help="default: standard input")
    parser.add_argument("--schema", action="store_true", help="print the input's JSON schema")
    parser.add_argument("--versions", action="store_true", help="print each method's version")
    options = parser.parse_intermixed_args(arguments)
    if options.versions:
        print(json.dumps({name: method_version(name) for name in METHODS}))
        return 0
    if options.method is None:
        parser.error("the following arguments are required: method")
    if options.method not in METHODS:
        _print_error("method", f"Unknown method. Choose from {', '.join(METHODS)}.")
        return 1
    method = get_method(options.method)
    if options.schema:
        print(json.dumps(method.input_type.model_json_schema(), indent=2))
        return 0

    try:
        content = (
            sys.stdin.buffer.read() if options.file == "-" else Path(options.file).read_bytes()
        )
        text = content.decode(json.detect_encoding(content))
    except (OSError, UnicodeDecodeError) as error:
        _print_error("file", str(error))
        return 1

    status = 0
    for one_input in split_inputs(text):
        try:
            result = method.run_json(one_input)
        except InputError as error:
            _print_error(error.field, error.message)
            status = 1
        else:
            print(json.dumps(result.model_dump(mode="json"), allow_nan=False))
    return status
