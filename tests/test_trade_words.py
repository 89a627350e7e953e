"""People read the trade's words, labels in place of code names, and dates in one format."""

import re
from typing import get_args

from pydantic import BaseModel

from apps.analysis.engine.registry import get_method
from apps.analysis.services.comparison import LABELLED_BY
from apps.core.code_labels import LABELS
from apps.core.details import show_json
from apps.core.labels import in_site_words, label_of
from catalogues.extract import ROOT, extract

# Each pattern with what to write in its place.
BANNED = {
    r"least (left|thickness|measured)": "minimum measured thickness",
    r"minimum thickness|\b(its|own|the|a) minimum\b(?! (measured|capacity|rate))": (
        "required thickness"
    ),
    r"life from then": "remaining life",
    r"(?<!steel )\bgrad(es?|ed|ing)\b": "effectiveness",
    r"tank (is|was) (not )?open|open(s|ed|ing)? (\w+ )?early": "out of service",
    r"\bin order\b": "satisfactory",
    r"that it bears": "maximum fill height",
    r"failure would cost": "consequence of failure",
    r"^working\b|\b(the|its|their|and) working\b": "calculation",
    r"\bstanding\b": "approval status",
    r"\bstale\b": "needs review, or out of date",
    r"not told|side not known": "side unknown",
    r"(?<!^)\bdike\b": "bund, which `in_site_words` changes for a US site",
    r"(?-i:\b(?![tk]_)[a-z]+_[a-z]\w*)": "the field's label",
}
PLACEHOLDER = re.compile(r"\{[^}]*\}|%\(\w+\)|`[^`]*`|<[^>]*>")


def test_no_text_holds_a_banned_word_or_a_code_name():
    sources = extract()
    assert len(sources) > 5000
    found = [
        f"{files[0]}: {text!r}: write {instead}"
        for source, files in sources.items()
        for text in filter(None, (source.text, source.plural))
        for pattern, instead in BANNED.items()
        if re.search(pattern, PLACEHOLDER.sub("…", text), re.IGNORECASE)
    ]
    assert not found, "\n".join(found)


def test_no_page_has_a_date_format_of_its_own():
    # ISO is for a link or an input's value, and a year alone is no date.
    allowed = {"Y-m-d", "Y", "YEAR_MONTH_FORMAT"}
    for path in (ROOT / "templates").rglob("*.*"):
        used = re.findall(r"""\|date:["'](.*?)["']""", path.read_text(encoding="utf-8"))
        assert set(used) <= allowed, path


def models_in(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for argument in get_args(annotation):
        yield from models_in(argument)


def unlabelled(model, record=None):
    labelled = {field.name for field in record._meta.concrete_fields} if record else set()
    for name, field in model.model_fields.items():
        inner = [] if name == "summary" else list(models_in(field.annotation))
        if not inner and name not in labelled:
            yield name
        for each in inner:
            yield from unlabelled(each, LABELLED_BY.get(name))


def test_each_input_that_a_comparison_may_list_has_a_label():
    labels = set(map(str, LABELS.values()))
    names = set(unlabelled(get_method("assess").input_type))
    assert {name for name in names if label_of(name) not in labels} == set()


def test_json_is_shown_in_words_and_typed_names_stay():
    value = [{"plate": "A_1", "nominal_mm": 6.35, "renewed_on": "2020-03-04", "kind": "in_order"}]
    assert show_json("renewed", value, "us") == (
        "plate: A_1; nominal thickness: 0.250\xa0in; renewed on: 4 Mar 2020; kind: satisfactory"
    )


def test_a_bund_is_a_dike_only_on_a_us_site():
    assert in_site_words("Bund: has a sound bund", "us") == "Dike: has a sound dike"
    assert in_site_words("has a sound bund", "metric") == "has a sound bund"
