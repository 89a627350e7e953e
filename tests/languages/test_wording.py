"""Expected numbers and dates are as Italian and French write them, by CLDR's marks."""

import pickle
from datetime import date

import pytest
from django import forms
from django.template import engines
from django.utils.text import capfirst
from django.utils.translation import gettext, gettext_lazy, ngettext

from apps.analysis.engine.messages import Message, joined, message
from apps.analysis.engine.stored_messages import pack_messages, unpack_messages
from apps.core.exports import as_csv
from apps.core.forms import PageForm
from apps.core.languages.formats import localize, number
from apps.core.languages.formulas import local_formula
from apps.core.languages.reader import reading, recording
from apps.core.messages import render
from apps.core.numbers import rounded
from apps.inspections import readers
from catalogues.check import fault, problems
from catalogues.extract import Source, _in_template
from catalogues.files import path_of, read, update

DAY = date(2027, 3, 4)


def test_a_message_is_translated_with_all_that_it_holds_but_typed_text(marked):
    plate = message("test.plate", "plate {name}", name="Floor 1.5")
    depths = joined([1.5, 2.25])
    said = message(
        "test.thin", "{plate:capital} {mm:,.2f mm} {day} {depths}",
        plate=plate, mm=1270.0, day=DAY, depths=depths,
    )  # fmt: skip
    with reading("it"):
        assert render(said) == "‹‹plate Floor 1.5› 1.270,00 mm 04/03/2027 1,5; 2,25›"
        assert " 50,000 in " in render(said, "us")
        assert f"{plate}" == "‹plate Floor 1.5›"
        assert gettext("%.1f of %s") % (7.5, plate) == "‹7,5 of ‹plate Floor 1.5››"
        assert message("test.again", "{it}", it=plate) == "plate Floor 1.5"
    with reading("fr"):
        assert rounded(12345.0, 6) == "12\N{NO-BREAK SPACE}345,0"


def test_what_is_recorded_is_english_and_is_translated_after_being_stored(marked):
    with recording("it"):
        pits = ngettext("%(count)d pit", "%(count)d pits", 2) % {"count": 2, "unused": 1}
        text = gettext("%s, %.1f mm, %s, %s") % (pits, 7.5, localize(DAY), number(0.5))
        assert isinstance(capfirst(pits), Message)
        text = text + " " + str(gettext_lazy("Floor")).lower()
        assert render(text) == text == "2 pits, 7.5 mm, 4 Mar 2027, 0.5 floor"
        page = engines["django"].from_string("{{ text }}|{{ text|linebreaksbr }}")
        shown = page.render({"text": text})
    italian = "‹‹2 pits›, 7,5 mm, 04/03/2027, 0,5› ‹floor›"
    assert shown == f"{italian}|{italian}"
    with reading("it"):
        assert render(unpack_messages(pack_messages([text]))[text]) == italian
        assert render(pickle.loads(pickle.dumps(text))) == italian


class Sizes(PageForm):
    depth_mm = forms.FloatField(label="Depth", required=False, initial=1.234)
    count = forms.IntegerField(required=False)
    day = forms.DateField(required=False)


@pytest.mark.parametrize("language", ["it", "fr"])
def test_forms_take_a_comma_or_a_point_and_refuse_what_is_ambiguous(language):
    read_as = {"7,5": 7.5, "7.5": 7.5, "1,234": 1.234, "0.125": 0.125, "-1.234,5": -1234.5}
    read_as |= {"1 234,5": 1234.5, "1.234.567": 1234567, "1234.567": 1234.567, ",5": 0.5}
    with recording(language):
        assert 'type="text" name="depth_mm" value="1,234"' in str(Sizes()["depth_mm"])
        for typed, value in read_as.items():
            form = Sizes({"depth_mm": typed, "day": "04/03/2027"})
            assert form.is_valid(), typed
            assert form.cleaned_data == {"depth_mm": value, "count": None, "day": DAY}
        for typed in ("1.234", "1,234.5", "1,2,3", "12.34,5", "1 2", "nan"):
            assert set(Sizes({"depth_mm": typed}).errors) == {"depth_mm"}, typed
        for typed in ("1.000", "7,5"):
            assert set(Sizes({"count": typed}).errors) == {"count"}, typed
    assert set(Sizes({"depth_mm": "7,5"}).errors) == {"depth_mm"}


def test_a_local_csv_has_no_number_that_could_be_read_in_two_ways():
    with reading("it"):
        content = as_csv([["a.b", 1.234, 0.125, 1234, DAY]])
    assert content.decode("utf-8-sig") == "a.b;1,2340;0,125;1234;2027-03-04\r\n"


@pytest.mark.parametrize("kind", readers.KINDS)
def test_a_template_says_the_same_in_each_language(kind):
    def said(language):
        seen = readers.preview(kind, readers.template(kind, language), "t.csv")
        assert not (seen.errors or seen.questions or seen.warnings), language
        rows = [row if isinstance(row, dict) else vars(row) for row in seen.rows]
        kept = untyped(rows)
        return [(column.role, column.unit) for column in seen.columns], kept

    assert said("it") == said("fr") == said("en")


def untyped(value):
    """Without the names and remarks, which are in the template's language."""
    if isinstance(value, list):
        return list(map(untyped, value))
    if isinstance(value, dict):
        typed = ("comment", "location", "name", "product", "remarks")
        return {key: untyped(each) for key, each in value.items() if key not in typed}
    return value


def test_the_check_finds_each_kind_of_broken_translation(tmp_path):
    for english, broken, domain in (
        ("%(tank)s is late", "%(serbatoio)s", "django"),
        ("%s of %d", "%d di %s", "django"),
        ("%d %%", "%d %", "django"),
        ("<b>Late</b>", "Tardi", "django"),
        ("Late", " ", "django"),
        ("{mm:.2f mm}", "{mm:.1f mm}", "sentences"),
        ("{mm}", "{mm", "sentences"),
    ):
        assert fault(english, broken, domain), broken
        assert fault(english, english, domain) is None

    markup = '{% translate "5 % late" %}{% blocktranslate count n=2 %}a{% plural %}{{ n }} b{% endblocktranslate %}'  # noqa: E501
    late, plural = _in_template(markup)
    assert (late, plural) == (Source("django", "5 %% late"), Source("django", "a", None, "%(n)s b"))
    path, sources = path_of("it", "django", tmp_path), {late: ["a.html"]}
    update(path, "it", sources)
    assert list(problems(path, sources)) == ["untranslated: '5 %% late'"]
    path.write_text(path.read_text().replace('late"\nmsgstr ""', 'late"\nmsgstr "5 %% tardi"'))
    assert list(problems(path, sources)) == ["django.mo is stale"]
    update(path, "it", sources)
    assert list(problems(path, sources)) == []
    reworded = {Source("django", "5 %% later"): ["a.html"]}
    assert next(problems(path, reworded)) == "missing: '5 %% later'"
    update(path, "it", reworded)
    assert list(problems(path, reworded)) == ["fuzzy: '5 %% later'"]
    assert [entry.msgstr for entry in read(path).values()] == ["5 %% tardi"]


def test_a_record_within_a_sentence_and_an_equation_follow_the_reader():
    class Record:
        def __str__(self):
            return message("risk.shell", "Shell")

    formula = message("api581.times_holes", "n × {equation}", equation="29.6195 × d^0.2")
    with reading("it"):
        # The glossary's word for the shell.
        assert gettext("Inspection: %s") % Record() == "Ispezione: Mantello"
        assert render(local_formula(formula)) == "n × 29,6195 × d^0,2"
