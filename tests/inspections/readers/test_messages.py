"""A reader's quantities follow the site's units; what a cell says never does."""

import pytest

from apps.analysis.engine.messages import Wording
from apps.inspections.readers import ReadError, ReadOptions, read_floor_survey


class Inches(Wording):
    def sentence(self, text):
        return self.fill(text.template, text.arguments)

    def number(self, name, value, spec):
        return f"{value / 25.4:.3f} in" if spec.endswith(" mm") else format(value, spec)


def test_a_refusal_keeps_its_quantity_under_its_row_and_count():
    with pytest.raises(ReadError) as refused:
        read_floor_survey(b"Plate,Loss (mm)\nP1,9\nP2,9", "f", nominal_mm=6.35)
    assert Inches().sentence(str(refused.value)) == (
        'Row 2, column "Loss (mm)": a loss of 9 mm is more than the nominal 0.250 in. '
        "Faults in all: 2."
    )


def test_a_warning_keeps_its_quantities():
    content = b"Plate,Nominal (mm),Loss (mm)\nP1,12.7,2\nP2,12.7,2"
    options = ReadOptions(nominal_from="file")
    (warning,) = read_floor_survey(content, "f", nominal_mm=6.35, options=options).warnings
    assert Inches().sentence(warning.message) == (
        "Row 2 and 1 more: the file gives a nominal thickness of 0.500 in, not 0.250 in. "
        "The file's was used."
    )
