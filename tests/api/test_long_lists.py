"""A list that is too long is refused before its items are looked at."""

import json

import pytest
from rest_framework import serializers

from apps.core.api.content import Strict
from apps.core.api.limits import MAX_VALUES
from tests.api.client import Rest


def test_each_kind_of_list_is_refused_by_its_length(tank, engineer):
    api = Rest(engineer)
    for path, body, field, most in (
        ("scorecards/", {"scores": [{}] * 13}, "scores", 12),
        ("mechanism-reviews/", {"dropped": dict.fromkeys(range(10_001))}, "dropped", 10_000),
        ("settlement-surveys/", {"edges": [0] * 50_001}, "edges", 50_000),
        ("tanks/bulk/", [{}] * 501, "", 500),
        ("tanks/", {"notes": [0] * MAX_VALUES}, "", MAX_VALUES),
    ):
        fault = api.refusal(400, "post", path, json.dumps(body))
        assert fault["field"] == field and str(most) in fault["message"], fault


def test_commas_in_a_text_are_no_values(tank, engineer):
    body = {"tag": 'a\\"' + "," * MAX_VALUES}
    assert Rest(engineer).refusal(400, "patch", f"tanks/{tank.pk}/", body)["field"] == "tag"


def test_lists_within_their_limits_stop_at_their_first_fault():
    looked_at = []

    class Row(Strict):
        numbers = serializers.ListField(
            child=serializers.IntegerField(min_value=0, validators=[looked_at.append])
        )

    class Rows(Strict):
        rows = Row(many=True)

    given = Rows(data={"rows": [{"numbers": [1]}, *[{"numbers": [2, -1, 3]}] * 100]})
    with pytest.raises(serializers.ValidationError):
        given.is_valid(raise_exception=True)
    assert looked_at == [1, 2, -1]
