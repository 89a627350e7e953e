"""Inches are by hand: 5.59 / 25.4 = 0.220, 0.2 / 25.4 = 0.0079, and 12 / 0.3048 = 39.4."""

import copy
import pickle
from datetime import date

import numpy as np
import pytest

from apps.analysis.engine.base import Notice, Result
from apps.analysis.engine.messages import joined, message
from apps.analysis.engine.stored_messages import (
    pack_messages,
    released_sentence,
    restorer,
    unpack_messages,
)
from apps.core.languages.phrases import GETTEXT, Phrase
from apps.core.messages import render

RATE = message("test.rate", "{rate_mm_per_year:.2f mm} a year", rate_mm_per_year=np.float32(0.2))
LIFE = message(
    "test.life",
    "{name:capital} ({area}) reaches {minimum_mm:.2f mm} on {day} at {rate}; fills: {fills}",
    name=message("test.ring", "annular ring"),
    area="EUR 2 m",
    minimum_mm=5.59,
    day=date(2031, 5, 1),
    rate=RATE,
    fills=joined([message("test.fill", "{fill_m:g m}", fill_m=12), "3 m"], " or "),
)
ENGLISH = (
    "Annular ring (EUR 2 m) reaches 5.59 mm on 2031-05-01 at 0.20 mm a year; fills: 12 m or 3 m"
)
CUSTOMARY = (
    "Annular ring (EUR 2 m) reaches 0.220 in on 1 May 2031 at 0.0079 in a year; "
    "fills: 39.4 ft or 3 m"
)


def test_a_message_is_its_english_and_converts_only_its_quantities():
    assert LIFE == render(LIFE, "metric") == ENGLISH
    assert render(LIFE, "us") == CUSTOMARY


def test_plain_text_is_never_converted():
    assert render("EUR 2 m", "us") == "EUR 2 m"


def test_a_result_stores_english_and_gets_its_messages_back():
    result = Result(warnings=(Notice(code="thin", message=LIFE), Notice(code="own", message="2 m")))
    stored = result.model_dump_json()
    assert stored == Result.model_validate_json(stored).model_dump_json()
    assert f'"message":"{ENGLISH}"' in stored

    read = Result.model_validate_json(stored, context=restorer(pack_messages(result)))
    assert [render(each.message, "us") for each in read.warnings] == [CUSTOMARY, "2 m"]
    assert read.warnings[0].message.arguments["day"] == date(2031, 5, 1)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda m: pickle.loads(pickle.dumps(m)), str])
def test_a_copy_keeps_the_code(duplicate):
    assert render(duplicate(LIFE), "us") == CUSTOMARY


def test_english_of_the_first_release_is_converted_around_what_was_typed():
    sentence = released_sentence("Course 1 (2 m up) reaches 5.59 mm", typed=["2 m up", "5"])
    assert render(sentence, "us") == "Course 1 (2 m up) reaches 0.220 in"


def test_a_unit_that_cannot_be_converted_is_refused_at_once():
    with pytest.raises(ValueError, match="'furlong' is no unit"):
        message("test.far", "{length:g furlong}", length=2)


def test_stored_messages_leave_out_what_is_empty_and_come_back_whole():
    phrase = Phrase(GETTEXT, "Routine", {"id": "Routine"})
    sentence = message("test.round", "routine round")
    assert "templates" not in pack_messages([phrase])
    assert "arguments" not in pack_messages([sentence])
    restored = unpack_messages(pack_messages([phrase, sentence]))
    for each in (phrase, sentence):
        again = restored[each]
        assert (again.code, again.template) == (each.code, each.template)
        assert again.arguments == each.arguments
