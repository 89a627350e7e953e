"""What a later release does to the classes must not harm the rows that an earlier one stored."""

import hashlib
import json
from datetime import date

import pytest
from django.urls import reverse

from apps.analysis import stored
from apps.analysis.engine.messages import Message
from apps.analysis.models import Approval, Assessment, TankState
from apps.analysis.services.comparison import changed_inputs
from apps.core.messages import render
from tests.approving import approve, edit, inspect
from tests.builders import due


@pytest.fixture
def approval(engineer, manager, tank):
    inspect(engineer, tank, date(2015, 1, 1), 6.0)
    return approve(engineer, manager, tank)


def store_as_an_earlier_release(assessment, inputs=None, result=None, **columns):
    """Rewrites the row, with the hashes that such a release would have given it."""
    for name, change in (("input", inputs), ("result", result)):
        values = json.loads(getattr(assessment, f"{name}_json"))
        if change:
            change(values)
        columns[f"{name}_json"] = json.dumps(values)
        columns[f"{name}_sha256"] = hashlib.sha256(json.dumps(values).encode()).hexdigest()
    rows = Assessment.objects.filter(pk=assessment.pk)
    rows.update(substance_sha256=columns["input_sha256"], **columns)
    return rows.get()


def approval_status(tank):
    return TankState.objects.get(tank=tank).standing


@pytest.mark.parametrize(
    "change",
    [
        pytest.param(lambda old: old["tank"].pop("holds_water"), id="a field was added since"),
        pytest.param(lambda old: old["tank"].update(colour="grey"), id="a field was dropped since"),
    ],
)
def test_an_approval_outlives_a_change_of_the_input_class(change, approval, engineer, tank):
    store_as_an_earlier_release(approval.assessment, inputs=change)
    count, row = tank.assessments.count(), due(tank)

    inspect(engineer, tank, date(2024, 1, 1), kind="routine")
    edit(engineer, tank, notes="Nothing of substance")
    assert approval_status(tank) == "approved"
    assert Approval.objects.get().stale_at is None
    assert (tank.assessments.count(), due(tank)) == (count, row)


def test_only_a_real_change_is_listed_and_makes_the_approval_stale(approval, engineer, tank):
    old = store_as_an_earlier_release(approval.assessment, lambda old: old["tank"].pop("welded"))
    edit(engineer, tank, fill_height_m=11.0)
    assert approval_status(tank) == "stale"
    changes = changed_inputs(old, tank.assessments.first(), "metric")
    assert [(each.before[:5], each.after[:5]) for each in changes] == [("12.00", "11.00")]

    edit(engineer, tank, fill_height_m=12.0)
    assert old.same_substance(tank.assessments.first())


def test_a_result_with_dropped_and_missing_fields_opens(approval, engineer, tank, pages):
    def as_it_was(result):
        result["luck"] = 3
        result["zones"][0]["colour"] = "grey"
        del result["hydrotest_height_m"]

    old = store_as_an_earlier_release(approval.assessment, result=as_it_was)
    assert old.result.zones[0].least_mm == 6.0
    for url in (tank.get_absolute_url(), reverse("working", args=[old.pk, "internal"])):
        assert pages(engineer).get(url).status_code == 200


def test_an_earlier_format_is_upgraded_step_by_step(approval, monkeypatch):
    def renaming(old_name, new_name):
        def upgrade(values):
            values["tank"][new_name] = values["tank"].pop(old_name)
            return values

        return upgrade

    old = store_as_an_earlier_release(approval.assessment, renaming("diameter_m", "width"))
    monkeypatch.setitem(stored.FORMATS, "assess", 4)
    monkeypatch.setitem(stored.UPGRADES, ("assess", "input", 1), renaming("width", "width_m"))
    monkeypatch.setitem(stored.UPGRADES, ("assess", "input", 3), renaming("width_m", "diameter_m"))
    assert old.inputs.tank.diameter_m == 30
    assert old.result.zones[0].least_mm == 6.0


def test_a_later_format_is_refused_by_name(approval):
    later = store_as_an_earlier_release(approval.assessment, format=99)
    with pytest.raises(stored.LaterFormat, match=r"format is 99.*Upgrade"):
        _ = later.inputs


def test_stored_sentences_come_back_as_messages(approval, tank):
    row, assessment = due(tank), Assessment.objects.get(pk=approval.assessment_id)
    for reason in (
        row.reason,
        assessment.dates["internal"].reason,
        assessment.result.dues[3].reason,
    ):
        assert isinstance(reason, Message)
        assert reason.code != "released"
    # 2.54 mm is 0.1 in.
    assert "reach 0.100 in" in render(assessment.result.zones[0].reason, "us")


def test_english_of_the_first_release_is_still_converted_but_not_its_typed_names(approval):
    def with_product(result):
        result["sources"][0].update(name="Product", value="EUR 2 m")

    old = store_as_an_earlier_release(
        approval.assessment, result=with_product, messages_json="", date_messages_json=""
    )
    assert "reach 0.100 in" in render(old.result.zones[0].reason, "us")
    assert render(old.result.sources[0].value, "us") == "EUR 2 m"
