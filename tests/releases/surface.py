"""Describes what programs can call: commands, routes, Python names and the OpenAPI file."""

import argparse
import ast
import inspect
import json
from importlib import import_module
from pathlib import Path
from unittest import mock

from django.core.management import get_commands, load_command_class
from django.urls import URLResolver, get_resolver
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.renderers import OpenApiJsonRenderer

from rbi_site.cli import STANDALONE_COMMANDS

PACKAGES = ("apps", "rbi_site")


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


def _defined_names(source):
    for node in ast.parse(source).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            yield node.name
        elif isinstance(node, ast.Assign | ast.AnnAssign) and node.value:
            for target in node.targets if isinstance(node, ast.Assign) else [node.target]:
                names = (part for part in ast.walk(target) if isinstance(part, ast.Name))
                yield from (name.id for name in names if isinstance(name.ctx, ast.Store))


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


def python_names():
    """By module, each name without a leading underscore that it defines or exports."""
    modules = {}
    for package in PACKAGES:
        folder = Path(import_module(package).__file__).parent
        for file in sorted(folder.rglob("*.py")):
            path = ".".join(file.relative_to(folder.parent).with_suffix("").parts)
            module = import_module(path.removesuffix(".__init__"))
            names = {*_defined_names(file.read_text()), *getattr(module, "__all__", ())}
            modules[module.__name__] = {
                name: parameters(getattr(module, name))
                for name in sorted(names)
                if not name.startswith("_")
            }
    return modules
