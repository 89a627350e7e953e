"""The expected values are what each release itself computed."""

import json

import pytest

from apps.analysis.engine import registry
from apps.analysis.engine.registry import METHODS, get_method
from rbi_site.calc import main
from tests.releases import calc
from tests.releases.folders import RELEASES, read_json, write_json

FROZEN = [path for release in RELEASES for path in sorted(release.glob("calc/*.json.xz"))]


@pytest.mark.parametrize("path", FROZEN, ids=lambda path: f"{path.parts[-3]}-{path.name}")
def test_released_inputs_are_accepted(path):
    method, pinned = get_method(path.name.removesuffix(".json.xz")), read_json(path)
    assert method.version >= pinned["version"]
    for case in pinned["cases"]:
        method.input_type.model_validate_json(json.dumps(case["input"]), strict=True)


@pytest.mark.parametrize("method", METHODS)
def test_numbers_change_only_with_the_version(method):
    pins = calc.pins(method)
    assert pins, f"Pin the new version: python -m tests.releases.calc renew {method}"
    changed = calc.changes(method, pins)
    assert not changed, "\n".join([*changed[:20], "See 'Changing a method' in docs/releases.md."])


@pytest.mark.parametrize("method", METHODS)
def test_a_raised_version_keeps_every_released_input_and_field(method):
    """Its pins are run above, so they stand for the method here."""
    latest = calc.pins(method)[-1]["cases"]
    outputs = {json.dumps(case["input"]): case["output"] for case in latest}
    for pinned in calc.released_pins(method):
        for case in pinned["cases"]:
            assert case["output"].keys() <= outputs[json.dumps(case["input"])].keys()


def test_the_guard_fails_until_the_version_is_raised_and_pinned(monkeypatch, tmp_path):
    name, real_run = "floor-risk", calc.run

    def a_little_riskier(method, inputs):
        output = real_run(method, inputs)
        return output | {"risk_per_year": output["risk_per_year"] * 1.0001}

    version = get_method(name).version
    write_json(tmp_path / "calc" / f"{name}.json.xz", calc.pins(name)[-1])
    monkeypatch.setattr(calc, "RELEASES", [tmp_path])
    monkeypatch.setattr(calc, "CURRENT", tmp_path / "current")
    monkeypatch.setattr(calc, "run", a_little_riskier)
    with pytest.raises(AssertionError, match="risk_per_year was"):
        test_numbers_change_only_with_the_version(name)
    with pytest.raises(calc.NumbersChanged, match="is released"):
        calc.renew(name)

    monkeypatch.setitem(registry.VERSIONS, name, version + 1)
    with pytest.raises(AssertionError, match="Pin the new version"):
        test_numbers_change_only_with_the_version(name)
    assert "risk_per_year was" in calc.renew(name)[0]
    test_numbers_change_only_with_the_version(name)

    monkeypatch.setattr(calc, "run", real_run)
    with pytest.raises(AssertionError, match="risk_per_year was"):
        test_numbers_change_only_with_the_version(name)


@pytest.mark.parametrize(
    ("old", "new", "allowed"),
    [
        ({"rate": 0.2}, {"rate": 0.200001, "more": 1}, True),
        ({"rate": 0.2}, {"rate": 0.20001}, False),
        ({"rate": 2e-7}, {"rate": 3e-7}, False),
        ({"rate": 0.2}, {"rate": None}, False),
        ({"rate": None}, {}, False),
        ({"unfit": True}, {"unfit": 1}, False),
        ({"reason": "The floor is thin"}, {"reason": "Thin floor"}, True),
        ({"reason": "The floor is thin"}, {"reason": {"code": "thin"}}, False),
        ({"basis": "risk"}, {"basis": "fixed"}, False),
        ({"value": "2030-01-01"}, {"value": "2030-01-02"}, False),
        ({"steps": [{"result": "5"}]}, {"steps": []}, True),
        ({"warnings": [{"code": "thin"}]}, {"warnings": []}, False),
    ],
)
def test_what_counts_as_a_change(old, new, allowed):
    assert (not list(calc.differences(old, new))) == allowed


def test_calc_prints_the_versions_that_are_stored(monkeypatch, capsys):
    monkeypatch.setattr("apps.analysis.engine.assess.result.ASSESSMENT_VERSION", 77)
    assert main(["--versions"]) == 0
    versions = json.loads(capsys.readouterr().out)
    assert versions.keys() == METHODS.keys()
    assert versions["assess"] == versions["repair-plan"] == get_method("assess").version == 77
