"""A register's words for roofs and statuses, and a data sheet with hints beside its values."""

import io
from datetime import date

import openpyxl
import pytest

from apps.inspections.readers import Question, ReadError, ReadOptions, preview
from apps.inspections.readers.register.cells.choices import meaning_in
from apps.inspections.readers.register.fields import register_fields
from apps.inspections.readers.register.headers.meaning import meaning_of
from tests.inspections.readers.helpers import read

ROOFS = {
    "internal_floating": "Int. Floating;Floating (int);Cone w/ floater;Domed EFR;I.F.R.;Gall. int."
    ";Fisso con schermo galleggiante;Toit fixe avec écran;Festdach mit Schwimmdecke;Flotante int.",
    "floating": "Ext. Floating;EFR;Open top floating;Galleggiante est.;Schwimmdach;Toit flottant",
    "fixed": "Cone;Fisso;Festdach;Fixed, no floating roof",
}
STATUSES = {
    "in_service": "Currently In Use;In uso;En exploitation;in Betrieb;Operativo",
    "open": "Temporarily Out of Service;Out of service;Fuori servizio;Außer Betrieb"
    ";Closed - temporarily;vorübergehend stillgelegt",
    "retired": "Permanently Out of Service;Abandoned;Closed in place;Fuori servizio definitivo"
    ";Définitivement hors service;Endgültig außer Betrieb;Dado de baja;Closed - Removed",
}


@pytest.mark.parametrize(
    ("header", "field", "words"), [("Roof", "roof_type", ROOFS), ("Status", "status", STATUSES)]
)
def test_the_trades_words(header, field, words):
    meant = {text: value for value, texts in words.items() for text in texts.split(";")}
    rows = "|".join(f"T-{number}\t{text}" for number, text in enumerate(meant))
    tanks = read("register", f"Tank\t{header}|{rows}").rows
    assert dict(zip(meant, (getattr(tank, field) for tank in tanks), strict=True)) == meant


@pytest.mark.parametrize("header", ["Last round", "Ultimo giro", "Dernière ronde"])
def test_a_round_is_a_routine_inspection(header):
    (tank,) = read("register", f"Tank,Built,{header}|T-1,1990,2020-11-30").rows
    assert tank.last_inspected_on == {"routine": date(2020, 11, 30)}


def test_the_samples():
    roofs = [tank.roof_type for tank in read("register", "internal-floating.csv").rows]
    assert roofs == ["internal_floating", "floating"]
    statuses = [tank.status for tank in read("register", "status-words.csv").rows]
    assert statuses == ["in_service", "retired", "retired"]


def test_an_unknown_status_is_asked():
    text = "Tank,Status|1,Active|2,Mothballed|3,"
    with pytest.raises(Question, match=r'Row 3, column "Status".*Mothballed') as asked:
        read("register", text)
    question = asked.value
    options = ReadOptions().answer(question.option, question.choices[1].value, question.column)
    tanks = read("register", text, **options.stated()).rows
    assert [tank.status for tank in tanks] == ["in_service", "open", None]


@pytest.mark.parametrize(
    "source",
    [
        "data-sheet-hint.csv",
        "Sigla;T-44;es. S-1|Prodotto;Gasolio;|Anno di costruzione;1986;|Diametro;22;m",
        "Feld;Wert;Beispiel|Tank;T-44;T-1|Produkt;Diesel;Benzin|Baujahr;1986;1990"
        "|Durchmesser (m);22;10",
        "Tag,T-44,as on drawing 12 of the site|Product,Jet,|Year built,1986,|Diameter (m),22,",
    ],
)
def test_a_data_sheet_with_hints(source):
    (tank,) = read("register", source).rows
    assert (tank.tag, tank.diameter_m) == ("T-44", 22)


def test_tanks_side_by_side_are_still_refused():
    with pytest.raises(ReadError, match="side by side"):
        read("register", "Tag,T-1,T-2|Product,Jet,Jet|Year built,1986,1990|Diameter (m),22,20")


@pytest.mark.parametrize(
    ("role", "texts", "facts"),
    [
        ("release_barrier", "Dike liner;Liner damaged;Double bottom (leaking);double fond HS", {}),
        ("release_barrier", "Liner with leak detection;Double 2005", {"release_barrier": True}),
        ("lining", "FRP, blistered;partial epoxy;Epoxid, beschädigt", {}),
        ("steel", "CS w/ SS clad;A36 / 304 SS bottom;St 37, V2A plattiert", {"steel": "carbon"}),
        ("steel", "304L SS;A240 304;inox 304L", {"steel": "stainless_304"}),
        ("inspection_kind", "Internal floating roof seal;IFR internal;Innenreinigung", {}),
        ("welded", "Butt welded;stumpfgeschweißt", {"welded": True}),
    ],
)
def test_words_earn_no_credit_that_the_rest_of_the_cell_denies(role, texts, facts):
    for text in texts.split(";"):
        assert meaning_in(text, register_fields()[role]).facts == facts, text


@pytest.mark.parametrize("header", ["Inspected By", "geprüft durch", "Contrôlé par", "Eseguita da"])
def test_who_inspected(header):
    assert meaning_of(header).role == "inspection_inspector"


def test_a_year_typed_into_a_cell_that_is_formatted_as_a_date():
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Tag", "Product", "In service since"])
    book.active.append(["T-1", "Diesel", 1985])
    book.active["C2"].number_format = "yyyy-mm-dd"
    book.save(content)
    result = preview("register", content.getvalue(), "edited.xlsx", ReadOptions()).result
    assert result.rows[0].built_on == date(1985, 1, 1)
    assert "typed_year" in [warning.code for warning in result.warnings]
