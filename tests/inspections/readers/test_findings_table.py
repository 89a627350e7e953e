"""Tables of findings. The texts are made up."""

import pytest

from apps.inspections.readers import ReadError, ReadOptions, find_parts, read_findings


@pytest.mark.parametrize(
    ("header", "severity"),
    [
        ("Item;Component;Finding;Suggested repair;Severity", "High"),
        ("N.;Posizione;Anomalia riscontrata;Intervento consigliato;Gravità", "alta"),
        ("N°;Localisation;Constat;Réparation préconisée;Criticité", "Élevée"),
        ("Nr.;Bauteil;Befund;Maßnahme;Priorität", "hoch"),
        ("Ref.;Ubicación;Descripción;Acción recomendada;Prioridad", "2 - Alta"),
    ],
)
def test_five_languages(header, severity):
    content = f"{header}\n7;Roof;Hole, 5 mm;Patch;{severity}\n".encode()
    (found,) = read_findings(content, "f").rows
    assert (found.reference, found.location, found.description) == ("7", "Roof", "Hole, 5 mm")
    assert (found.proposed_repair, found.severity, found.row) == ("Patch", "high", 2)
    assert [part.kind for part in find_parts(content, "f")] == ["findings"]


def test_a_severity_in_a_firms_own_code_is_left_unknown():
    findings = read_findings(b"Component,Location,Finding,Priority\nShell,North,Dent,1\n", "f")
    (found,) = findings.rows
    assert (found.location, found.severity, found.severity_stated) == ("Shell, North", None, "1")
    assert [warning.code for warning in findings.warnings] == ["not_understood"]


def test_a_person_can_name_the_columns():
    content = b"Where,What\nStairs,Loose tread\n"
    with pytest.raises(ReadError, match="No table of findings"):
        read_findings(content, "f")
    options = ReadOptions(columns={"Where": "location", "What": "finding"})
    assert read_findings(content, "f", options=options).rows[0].description == "Loose tread"


@pytest.mark.parametrize(
    ("row", "words"),
    [("Roof,Hole, north,Patch", "more cells than headers"), (f"{'x' * 201},Hole,Patch", "200")],
)
def test_a_row_that_cannot_be_trusted_is_refused(row, words):
    with pytest.raises(ReadError, match=f"Row 2.*{words}"):
        read_findings(f"Component,Finding,Repair\n{row}\n".encode(), "f")


def test_a_checklist_holds_no_findings():
    (part,) = find_parts(b"Item,Description,OK,Comments\n1.1,Foundation,x,\n", "f")
    assert part.kind is None
