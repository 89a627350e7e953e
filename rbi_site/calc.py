"""`tankrbi calc METHOD [FILE]`: runs a method on JSON, with no database."""

import argparse
import json
import sys
from pathlib import Path

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import METHODS, get_method, method_version


def _is_json(text: str) -> bool:
    try:
        json.loads(text)
    except (ValueError, RecursionError):
        return False
    return True


def split_inputs(text: str) -> list[str]:
    """One object spread over lines is one input; otherwise each line is one."""
    lines = [line for line in text.split("\n") if line.strip()]
    if len(lines) > 1 and _is_json(text):
        return [text]
    # A broken object that spans lines deserves one error, not one for each line.
    one_a_line = any(line.startswith("{") and _is_json(line) for line in lines)
    return lines if one_a_line else [text]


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
