"""What is no text is refused at each door, and breaks nothing where release 0.1.0 stored it."""

import csv
import io
import random
from datetime import date

import openpyxl
import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.core.exports import as_csv
from apps.core.text import guarded, unguarded
from apps.inspections.readers import KINDS, ReadError
from apps.inspections.readers.tables.table import open_table
from apps.tanks.models import Plate
from rbi_site import verify
from tests.api.client import Rest
from tests.builders import add_survey, add_tank, pits_mm
from tests.packing import make_pack, pdf_text, save_zip

NO_TEXT = ["\ufffe", "\uffff", "\ufdd0", "\U0001fffe", "\U0010ffff"]


def read(kind, text):
    return KINDS[kind].read(open_table(text.encode(), KINDS[kind].layout, None), "file.csv")


def test_the_api_and_the_forms_refuse_it_by_name(tank, engineer, pages):
    api, client = Rest(engineer), pages(engineer)
    for character in NO_TEXT:
        fault = api.refusal(400, "patch", f"tanks/{tank.pk}/", {"tag": f"T{character}1"})
        assert fault["field"] == "tag" and f"U+{ord(character):04X}" in fault["message"]
    rows = [{"id": tank.pk, "notes": "\uffff"}]
    assert api.refusal(400, "post", "tanks/bulk/", rows)["field"] == "0.notes"
    survey = {"file": ContentFile(b"", "a.csv"), "inspected_on": "2020-01-01", "tool": "\ufffe"}
    assert "U+FFFE" in api.refusal(400, "post", f"tanks/{tank.pk}/surveys/", survey)["message"]

    page = client.post(reverse("finding-add", args=[tank.pk]), {"location": "Roof\ufffe"})
    assert "Character 5 of this text is U+FFFE" in page.context["form"].errors["location"][0]
    # Any script is text, and so are emoji and the replacement character.
    assert api.edit(f"tanks/{tank.pk}/", name="Бак 槽 🛢\ufffd")["name"] == "Бак 槽 🛢\ufffd"


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("register", "Tag,Product,Year built\nT{}1,Diesel,1990\n"),
        ("register", "Tag,Product,Year built\nT1,Die{}sel,1990\n"),
        ("floor", "Plate,Metal loss (mm)\nP{}1,2.5\n"),
        ("thickness", "Course,Location,Thickness (mm)\n1,North{},9.5\n"),
    ],
)
def test_an_import_refuses_it_with_its_row(kind, text):
    for character in NO_TEXT:
        with pytest.raises(ReadError, match=r"Row 2, column .* cannot be shown"):
            read(kind, text.format(character))


def test_what_is_stored_prints_and_its_pack_verifies(site, engineer, pages, tmp_path):
    tank = add_tank(engineer, site, "T\ufffe1;=2+3", name="North\uffff\n@A1")
    add_survey(engineer, tank, date(2020, 6, 1), pits_mm(3))
    Plate.objects.filter(name="P40").update(name="P40\ufffe")
    client = pages(engineer)

    assert "T\ufffd1;=2+3" in pdf_text(client.get(reverse("tank-report", args=[tank.pk])).content)
    listed = reverse("tanks", args=[site.pk]) + "?export=xlsx"
    for url in (listed, reverse("register-xlsx", args=[site.pk])):
        sheet = openpyxl.load_workbook(io.BytesIO(client.get(url).content)).worksheets[0]
        assert "T\ufffd1;=2+3" in [cell for row in sheet.values for cell in row]
    calendar = client.get(reverse("api:schedule-ics")).text
    assert "T\ufffd1" in calendar and "\ufffe" not in calendar

    Plate.objects.filter(name="P40\ufffe").update(name="P40")
    files = make_pack(engineer, site)
    assert b";'=2+3" in files["register.csv"]
    assert verify.main([save_zip(tmp_path / "pack.zip", files)]) == 0


def test_no_cell_of_a_csv_is_a_formula_whatever_the_separator():
    rng = random.Random(19)
    for _ in range(1000):
        row = ["".join(rng.choices('=+-@;,\t\n\r" a1', k=rng.randrange(7))) for _ in range(3)]
        assert [unguarded(guarded(text)) for text in row] == row
        text = as_csv([row]).decode("utf-8-sig")
        for separator in ",;\t":
            lines = csv.reader(io.StringIO(text, newline=""), delimiter=separator)
            cells = [cell.strip() for line in lines for cell in line]
            assert not any(cell.startswith(tuple("=+-@")) for cell in cells), row
    assert as_csv([["a; b-1", -1.5]]).decode("utf-8-sig") == "a; b-1,-1.5\r\n"
