"""Describes what programs can call: commands, routes, Python names and the OpenAPI file."""

import argparse
import inspect
import json
from collections import defaultdict
from functools import cache
from importlib import import_module
from pathlib import Path
from unittest import mock

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

from apps.analysis.engine import registry
from apps.inspections import readers
from rbi_site.cli import STANDALONE_COMMANDS

PACKAGES = ("apps", "rbi_site")


@cache
def openapi():
    return json.loads(OpenApiJsonRenderer().render(SchemaGenerator().get_schema(public=True)))


class _ParserFound(Exception):
    pass


def _standalone_parser(module):
    """Such a command builds its parser inside `main`, which is stopped as it starts to parse."""

    def stop(parser, *arguments):
        raise _ParserFound(parser)

    with mock.patch.multiple(argparse.ArgumentParser, parse_args=stop, parse_intermixed_args=stop):
        try:
            import_module(module).main([])
        except _ParserFound as found:
            return found.args[0]
    raise AssertionError(f"{module} parsed no arguments")


def _arguments(parser):
    """By flag, or by place for a positional one."""
    described = {}
    positional = [action for action in parser._actions if not action.option_strings]
    for action in parser._actions:
        for name in action.option_strings or [f"argument {positional.index(action) + 1}"]:
            described[name] = {"takes_value": action.nargs != 0, "required": action.required}
    return described


@cache
def commands():
    parsers = {name: _standalone_parser(module) for name, module in STANDALONE_COMMANDS.items()}
    for name, app in get_commands().items():
        if app.startswith(PACKAGES):
            parsers[name] = load_command_class(app, name).create_parser("tankrbi", name)
    return {name: _arguments(parser) for name, parser in sorted(parsers.items())}


def routes(resolver=None, namespace="", prefix=""):
    """Each route's name and whole pattern, as one line."""
    lines = []
    for entry in (resolver or get_resolver()).url_patterns:
        pattern = f"{prefix}{entry.pattern}"
        if isinstance(entry, URLResolver):
            lines += routes(entry, f"{entry.namespace}:" if entry.namespace else namespace, pattern)
        else:
            lines.append(f"{namespace}{entry.name} /{pattern}")
    return lines


def _has_own_parameters(value):
    """A function, or a class whose constructor is ours rather than a library's."""
    if not inspect.isclass(value):
        own = inspect.isfunction(value) or hasattr(type(value), "cache_info")
        return own and value.__module__.startswith(PACKAGES)
    marks = ("__init__", "_fields", "__pydantic_fields__")
    return value.__module__.startswith(PACKAGES) and any(mark in vars(value) for mark in marks)


def parameters(value):
    """As in a `def`, with "?" after those that have a default. None if it is not ours to call."""
    if not _has_own_parameters(value):
        return None
    words = []
    for each in inspect.signature(value).parameters.values():
        stars = {each.VAR_POSITIONAL: "*", each.VAR_KEYWORD: "**"}.get(each.kind, "")
        if each.kind == each.KEYWORD_ONLY and not any(word.startswith("*") for word in words):
            words.append("*")
        words.append(f"{stars}{each.name}{'' if each.default is each.empty else '?'}")
    return " ".join(words)


def sources():
    """Each module's path and text."""
    for package in PACKAGES:
        folder = Path(import_module(package).__file__).parent
        for file in sorted(folder.rglob("*.py")):
            path = ".".join(file.relative_to(folder.parent).with_suffix("").parts)
            yield path.removesuffix(".__init__"), file.read_text()


def python_names():
    """By module, the names that docs/releases.md declares public."""
    public = defaultdict(set)
    public[registry.__name__] = {"get_method", "METHODS"}
    public[readers.__name__] = set(readers.__all__)
    for method in map(registry.get_method, registry.METHODS):
        for value in (method.function, method.input_type, method.result_type):
            public[value.__module__].add(value.__name__)
    return {
        path: {name: parameters(getattr(import_module(path), name)) for name in sorted(names)}
        for path, names in sorted(public.items())
    }
