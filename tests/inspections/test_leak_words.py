import pytest

from apps.inspections.leak_words import tells_of_floor_leak
from apps.inspections.readers import read_findings


@pytest.mark.parametrize(
    ("location", "description"),
    [
        ("Floor", "Leak at the lap weld of plate 12"),
        ("Plate 12", "Through hole in the bottom, 8 mm across"),
        ("Corner weld", "A crack through the weld, weeping"),
        ("Annular ring", "Not scanned before, but found holed"),
        ("North side", "Product seeping from under the tank"),
        ("Leak detection", "Product found in the tell-tale pipe"),
        ("Fondo", "Foro passante sulla lamiera 4"),
        ("Fond du bac", "Fuite à la soudure"),
        ("Tankboden", "Blech 7 durchgerostet"),
    ],
)
def test_these_are_floor_leaks(location, description):
    assert tells_of_floor_leak(location, description)


@pytest.mark.parametrize(
    ("location", "description"),
    [
        ("Floor", "Pitting to 60 %, no holes or leaks"),
        ("Floor", "Deep pits that may leak within a year"),
        ("Floor", "Vacuum-box leak test is overdue"),
        ("Leak detection", "The sensor is dead"),
        ("Bottom course", "Weeping rivet"),
        ("Nozzle N2", "Leak 300 mm above the floor"),
        ("Floating roof", "The bottom of pontoon 3 is holed"),
        ("Corner weld", "Crack 40 mm long"),
        ("Fondo", "Perdita di spessore del 40 %, nessun foro"),
    ],
)
def test_these_are_not(location, description):
    assert not tells_of_floor_leak(location, description)


def test_a_table_of_findings_tells_of_a_leak_by_a_column_or_its_words():
    text = (
        "Location,Finding,Severity,Leak\n"
        "Floor,Crack at plate 3,High,yes\n"
        "Nozzle N1,Gasket fails,High,yes\n"
        "Floor,Old hole under a sound patch,Low,no\n"
        "Floor,Hole in plate 9,High,\n"
    )
    read = read_findings(text.encode(), "findings.csv")
    assert [(row.floor_leak, row.severity) for row in read.rows] == [
        (True, "critical"),
        (None, "high"),
        (False, "low"),
        (None, "critical"),
    ]
    assert "floor leak" in str(read.warnings)
