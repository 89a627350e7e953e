"""All that a register may give is read again: its fields, history, own dates and corrections."""

import subprocess
import sys

import pytest
from django.core.files.base import ContentFile

from apps.inspections.services.imports.register.export import export_register
from apps.planning.services.orders.imports import import_orders, upload_orders
from tests.builders import run_jobs
from tests.packing import alter, import_file, make_pack, reseal, scratch_site, table

HEADER = (
    "Tag,Product,Year built,SG,Foundation,Shell steel,Floor thickness (mm),Course 1 thickness (mm),"
    "Last internal inspection,Floor least thickness (mm),Next internal inspection"
)
REGISTER = f"{HEADER}|R-1,Diesel,1995,0.84,oiled sand,S275JR,8,12,2015-09-21,6.1,2031-05-20"
CORRECTED = "Tag,Last internal inspection|R-1,2015-08-21"
HISTORY = (
    "Tank,Date,Type,Effectiveness,Floor (mm)|R-1,2005-03-14,internal,C,7.3|R-9,2001,internal,,"
)


@pytest.fixture(scope="module")
def original(django_db_setup, django_db_blocker):
    with scratch_site(django_db_blocker) as (user, site):
        for text in (REGISTER, CORRECTED, HISTORY):
            import_file(user, site, "register", text)
        # Of these two, only the first sets the number, and the second finds the tank by it.
        import_file(user, site, "register", "Tag,Equipment number|R-1,10001234")
        import_file(user, site, "register", "Equipment number,Diameter (m)|0010001234,30")
        run_jobs()
        orders = ContentFile(b"Order,Tank,Description\n41,R-1,Internal inspection\n", "iw39.csv")
        import_orders(user, upload_orders(user, site, orders))
        export = export_register(site, "csv").decode().replace("1995-01-01", "1994-01-01", 1)
        import_file(user, site, "register", export.replace(",840,", ",845,"))
        return make_pack(user, site)


def test_an_untouched_pack_verifies(files, verify):
    status, said = verify(files)
    assert status == 0, said
    assert "source files read again: 6" in said
    assert [row["number"] for row in table(files, "work-orders.csv")] == ["41"]


@pytest.mark.parametrize(
    ("old", "new", "place"),
    [
        ("oiled sand", "concrete slab", "tank pad as continuous_concrete; stored: oil_sand"),
        ("S275JR", "S355", "courses material as S355; stored: S275"),
        ("0.84,", "0.86,", "Diesel the gravity 0.86; stored: 840"),
        ("6.1,2031", "6.1,2032", "next internal inspection as 2032-05-20; stored: 2031-05-20"),
        ("6.1,2031-05-20", "6.1,", "an own due date was stored that is not in the file"),
        ("C,7.3", "B,7.3", "the effectiveness B: not stored"),
        ("C,7.3", "C,7.4", "a thickness of 7.4 mm for floor: not stored"),
        ("R-1,2005", "R-1,2004", "an earlier internal inspection on 2004-03-14"),
        (",845,", ",846,", "Diesel density_kg_m3 846.0; stored: 845.0"),
    ],
)
def test_a_register_that_differs_from_what_was_stored(files, original, verify, old, new, place):
    [name] = (
        n for n, text in files.items() if n.endswith("-register.csv") and old.encode() in text
    )
    alter(files, name, old, new)
    reseal(files, original)
    status, said = verify(files)
    assert status == 1
    assert place in said


def test_a_register_is_read_without_a_sites_settings():
    script = (
        "from apps.evidence.verify.imports.common import readers;"
        "print(readers().read_register(b'Tag,Lining\\nT-1,epoxy', '').rows[0].values)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, env={})
    assert done.stdout.strip() == "{'tank': {'lining': 'thin'}}", done.stderr
