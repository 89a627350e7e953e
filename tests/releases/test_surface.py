"""What a program written against a release can call is still there."""

from copy import deepcopy
from importlib import import_module

import pytest

from tests.releases import surface
from tests.releases.compatibility import OpenApiComparison, call_faults, command_faults
from tests.releases.folders import RELEASES, read_json

each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda folder: folder.name)


@each_release
def test_the_openapi_file_is_only_added_to(release):
    comparison = OpenApiComparison(read_json(release / "openapi.json.xz"), surface.openapi())
    assert list(comparison.faults()) == []


@each_release
def test_commands_and_their_flags_stay(release):
    assert list(command_faults(read_json(release / "commands.json"), surface.commands())) == []


@each_release
def test_routes_keep_their_names_and_addresses(release):
    assert set(read_json(release / "routes.json")) - set(surface.routes()) == set()


def name_faults(path, names):
    try:
        module = import_module(path)
    except ImportError:
        yield f"{path} is gone"
        return
    for name, parameters in names.items():
        if not hasattr(module, name):
            yield f"{path}:{name} is gone"
        elif parameters is not None:
            faults = call_faults(parameters, getattr(module, name))
            yield from (f"{path}:{name}: {fault}" for fault in faults)


@each_release
def test_python_names_and_their_parameters_stay(release):
    modules = read_json(release / "python_names.json")
    faults = [fault for path, names in modules.items() for fault in name_faults(path, names)]
    assert not faults, "\n".join([*faults, "A moved name needs a row in apps/released/names.py."])


@pytest.mark.parametrize(
    ("now", "allowed"),
    [
        (lambda tank, day=None, more=1, *, quiet=False: None, True),
        (lambda tank, on=None, *, quiet=False: None, False),
        (lambda tank, more=1, day=None, *, quiet=False: None, False),
        (lambda tank, day, *, quiet=False: None, False),
        (lambda tank, day=None, *, quiet=False, site: None, False),
        (lambda tank, day=None: None, False),
    ],
)
def test_what_breaks_a_call(now, allowed):
    assert (not list(call_faults("tank day? * quiet?", now))) == allowed


def test_what_breaks_a_command():
    released = read_json(RELEASES[0] / "commands.json")
    now = deepcopy(released)
    del now["token"], now["verify"]["--tank"]
    now["serve"]["--port"]["required"] = True
    assert len(list(command_faults(released, now))) == 3


def drop_value(schemas, name):
    schemas["Tank"]["properties"][name] = {"type": "string", "enum": ["retired"]}


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        (lambda paths, _: paths.pop("/api/v1/tanks/"), "GET /api/v1/tanks/ is gone"),
        (lambda paths, _: paths["/api/v1/tanks/"]["get"]["parameters"].clear(), "site is gone"),
        (lambda _, types: types["Tank"]["properties"].pop("tag"), ".tag is gone"),
        (lambda _, types: types["Tank"]["properties"]["id"].update(type="string"), "was integer"),
        (lambda _, types: types["Tank"]["properties"]["id"].update(nullable=True), "be null"),
        (lambda _, types: drop_value(types, "status"), "lost the value 'in_service'"),
        (lambda _, types: types["TankRequest"]["required"].append("name"), "name is now required"),
        (lambda _, types: types["TankRequest"]["properties"]["tag"].update(maxLength=3), "lower"),
    ],
)
def test_what_breaks_the_api(change, fault):
    released = read_json(RELEASES[0] / "openapi.json.xz")
    released["paths"] = {"/api/v1/tanks/": released["paths"]["/api/v1/tanks/"]}
    now = deepcopy(released)
    change(now["paths"], now["components"]["schemas"])
    assert any(fault in line for line in OpenApiComparison(released, now).faults())
