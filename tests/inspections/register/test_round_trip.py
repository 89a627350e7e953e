"""An export comes back with just what was changed in it."""

import io
import random
from datetime import date

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from openpyxl import load_workbook

from apps.core.fields import Between
from apps.core.languages.reader import reading
from apps.inspections.models import Inspection
from apps.inspections.readers.register.fields import IDENTITY, PARTS, register_fields
from apps.inspections.services.imports.register.export import export_register, tank_table
from apps.inspections.services.own_dates import set_own_date
from apps.sites.log.write import snapshot
from apps.sites.models import Site
from apps.sites.services import found_site
from apps.tanks.models import Component, Product, Tank
from tests.builders import add_survey, add_tank
from tests.inspections.register.conftest import Importer

TWO_TANKS = (
    "Tag,Product,Year built,Diameter (ft),Height (ft),Fill height (ft),Capacity (bbl),Name,"
    "Floor thickness (in),Course 1 thickness (in),Last internal inspection,"
    "Floor least thickness (in),Next internal inspection"
    "|T-1,Diesel,1985,73,48,45.75,35000,North,0.3125,0.40625,2017-09-21,0.262,2032-09-21"
    "|T-2,Diesel,1990,73,48,45.75,35000,South,0.25,0.375,,,"
)
ODD_TEXT = ("=1+1", "+39 it's", "two  spaces", "-5", "@home", "0012", 'a;b, "c"', "é ü ñ")


def use_units(site, units):
    Site.objects.filter(pk=site.pk).update(units=units)
    site.refresh_from_db()


def logged_by(site, action):
    """What the action logs beside its upload and the tanks' dates."""
    last = site.changes.first().sequence
    action()
    entries = site.changes.filter(sequence__gt=last).exclude(model="inspections.upload")
    return [(e.model.partition(".")[2], e.action) for e in entries.order_by("sequence")]


def edited(site, *cells):
    """The workbook with each (sheet, row of data, header, value) typed into it."""
    workbook = load_workbook(io.BytesIO(export_register(site, "xlsx")))
    for name, row, header, value in cells:
        sheet = workbook[name]
        sheet.cell(row + 1, [cell.value for cell in sheet[1]].index(header) + 1).value = value
    file = io.BytesIO()
    workbook.save(file)
    return file.getvalue()


@pytest.mark.parametrize(
    ("model", "owners"), [(Tank, ["tank"]), (Product, ["product"]), (Component, PARTS)]
)
def test_every_field_has_a_column(model, owners):
    covered = {field.name for field in register_fields().values() if field.owner in owners}
    editable = {field.name for field in model._meta.get_fields() if field.editable}
    assert editable - covered == IDENTITY[model._meta.model_name]


def fill(record, chance):
    """Gives each field that has a column some value of its own."""
    for field in record._meta.concrete_fields:
        bounds = next((check for check in field.validators if isinstance(check, Between)), None)
        kind = field.get_internal_type()
        if not field.editable or field.name in IDENTITY[record._meta.model_name]:
            continue
        if field.name in ("built_on", "status", "equipment_number"):
            continue
        if field.choices:
            value = chance.choice(field.flatchoices)[0]
        elif bounds:
            value = bounds.low + chance.random() * min(bounds.high - bounds.low, 0.5)
            value = bounds.low if kind != "FloatField" else value
        else:
            texts = {"CharField": chance.choice(ODD_TEXT), "TextField": "=SUM(A1)\n\nline 3, 4"}
            value = {"BooleanField": chance.random() < 0.5, "DateField": date(2003, 4, 5), **texts}
            value = value[kind]
        setattr(record, field.name, value)


def full_tank(engineer, site, tag, chance):
    product = Product(site=site, name=f"=Blend {tag}")
    fill(product, chance)
    product.save()
    tank = add_tank(engineer, site, tag, product=product)
    fill(tank, chance)
    tank.save()
    tank.components.all().delete()
    parts = (("centre", 0), ("critical_zone", 0), ("annular", 0), ("course", 1), ("roof", 0))
    for kind, number in parts:
        component = Component(tank=tank, kind=kind, number=number)
        fill(component, chance)
        owner = "floor" if kind == "centre" else kind
        own = {field.name for field in register_fields().values() if field.owner == owner}
        for field in Component._meta.concrete_fields:
            if field.editable and field.name not in own | IDENTITY["component"]:
                setattr(component, field.name, field.get_default())
        component.nominal_mm = 6 + chance.random()
        component.yield_mpa = component.yield_mpa and 100.0
        component.save()
    return tank


def values_of(site):
    records = [*site.products.exclude(tanks=None), *site.tanks.all()]
    records += Component.objects.filter(tank__site=site).order_by("tank__tag", "kind")
    return [
        {
            name: value
            for name, value in snapshot(record).items()
            if not name.endswith(("id", "revision", "_fields"))
        }
        for record in records
    ]


@pytest.mark.parametrize(
    ("units", "extension", "language"),
    [
        *((units, extension, "en") for units in ("metric", "us") for extension in ("xlsx", "csv")),
        ("metric", "csv", "it"),
        ("us", "xlsx", "it"),
        ("metric", "xlsx", "fr"),
        ("us", "csv", "fr"),
    ],
)
def test_an_unedited_export_changes_nothing_and_fills_a_new_site(
    load, engineer, manager, site, units, extension, language
):
    chance = random.Random(f"{units}{extension}")
    use_units(site, units)
    for tag in ("007", "=T-2", "T 3"):
        full_tank(engineer, site, tag, chance)
    set_own_date(engineer, site.tanks.first(), "internal", date(2031, 1, 1))
    with reading(language):
        content = export_register(site, extension)
    assert logged_by(site, lambda: load(content)) == []

    other = found_site(manager, Site(name="Copy"))
    Importer(manager, other)(content)
    for copy, original in zip(values_of(other), values_of(site), strict=True):
        for name, value in original.items():
            if isinstance(value, float):
                assert copy[name] == pytest.approx(value, rel=1e-6, abs=1e-6), name
            else:  # a name is read without its runs of spaces
                assert str(copy[name]) == str(value).replace("  ", " "), name
    assert other.tanks.first().own_dates.get().due_on == date(2031, 1, 1)


def test_values_export_as_typed_and_text_is_no_formula(load, site):
    use_units(site, "us")
    load(TWO_TANKS.replace("North", "=1+1"))
    # As release 0.1.0 stored 35,000 bbl.
    site.tanks.filter(tag="T-2").update(capacity_m3=5564.555322)
    first, second = (
        dict(zip(tank_table(site)[0], row, strict=True)) for row in tank_table(site)[1:]
    )
    assert (first["Capacity (bbl)"], second["Capacity (bbl)"]) == (35000, 35000)
    assert first["Centre plates: nominal thickness (in)"] == 0.3125
    assert first["Course 1: nominal thickness (in)"] == 0.40625
    assert 45.75 in first.values()
    workbook = load_workbook(io.BytesIO(export_register(site, "xlsx")))
    assert [cell.data_type for cell in workbook["Tanks"][2] if cell.value == "=1+1"] == ["s"]
    assert 0.262 in [cell.value for cell in workbook["History"][2]]
    assert b",'=1+1," in export_register(site, "csv")
    assert logged_by(site, lambda: load(export_register(site, "xlsx"))) == []


def test_only_the_edits_come_back(load, site):
    load(TWO_TANKS)
    content = edited(
        site,
        ("Tanks", 1, "Name", "(clear)"),
        ("Tanks", 2, "Name", None),
        ("Tanks", 1, "Own date of the next internal inspection", "(clear)"),
        ("Tanks", 2, "In service since", date(1991, 3, 4)),
        ("Tanks", 2, "Product: density (kg/m³)", 831),
        ("Tanks", 2, "Course 2: nominal thickness (mm)", 8),
        ("History", 1, "Inspection: effectiveness", "B"),
    )
    assert logged_by(site, lambda: load(content)) == [
        ("product", "edit"),
        *(("tank", "edit"), ("inspection", "edit"), ("owndate", "remove")),
        *(("tank", "edit"), ("component", "edit"), ("component", "edit"), ("component", "add")),
    ]
    assert [tank.name for tank in site.tanks.all()] == ["", "South"]
    assert site.products.get().density_kg_m3 == 831
    since = site.tanks.get(tag="T-2").components.values_list("in_service_on", flat=True)
    assert set(since) == {date(1991, 3, 4)}
    assert Inspection.objects.get().effectiveness == "B"


def test_two_rows_may_not_give_a_product_two_new_values(load, site):
    load(TWO_TANKS)
    cells = (("Tanks", row, "Product: density (kg/m³)", 830 + row) for row in (1, 2))
    assert "Row 3: Diesel has another value of density in row 2" in load.refusal(
        edited(site, *cells)
    )


def test_a_tank_given_another_product_leaves_that_product_alone(load, site):
    load(TWO_TANKS + "|T-3,Petrol,1990,,,,,,,,,,")
    petrol = snapshot(site.products.get(name="Petrol"))
    load(edited(site, ("Tanks", 1, "Product", "Petrol")))
    assert snapshot(site.tanks.get(tag="T-1").product) == petrol


def test_a_survey_is_exported_with_its_least_thickness_and_never_corrected(load, engineer, tank):
    survey = add_survey(engineer, tank, date(2020, 6, 1), [1.1, 2.3])
    least = "Centre plates: minimum measured thickness (mm)"
    history = export_register(tank.site, "csv", history=True)
    assert b",5.7," in history
    assert logged_by(tank.site, lambda: load(history)) == []
    cells = (("History", 1, least, 6.5), ("History", 1, "Inspected on", date(2019, 6, 1)))
    assert "inspection_stays" in load(edited(tank.site, *cells))
    assert list(tank.inspections.published()) == [survey]


def test_a_date_edited_in_the_history_is_a_correction_however_far(load, site):
    load(TWO_TANKS)
    load(edited(site, ("History", 1, "Inspected on", date(2023, 2, 1))))
    new, old = Inspection.objects.all()
    assert (new.inspected_on, new.state, old.state) == (date(2023, 2, 1), "published", "withdrawn")
    assert site.tanks.first().own_dates.get().counted_from == date(2023, 2, 1)


def test_the_export_is_offered(pages, api, auditor, site, tank):
    client = pages(auditor)
    page = reverse("tank-register", args=[site.pk])
    assert page in client.get(reverse("tanks", args=[site.pk])).text
    assert reverse("register-xlsx", args=[site.pk]) in client.get(page).text
    answer = api(auditor).get(f"/api/v1/sites/{site.pk}/tank-register.xlsx")
    assert load_workbook(io.BytesIO(answer.content))["Tanks"]["A2"].value == "T-1"
    answer = api(auditor).get(f"/api/v1/sites/{site.pk}/tank-register.csv?sheet=history")
    assert "Inspected on" in answer.text


def test_twice_the_tanks_cost_only_a_few_more_queries(manager):
    def queries(count):
        load = Importer(manager, found_site(manager, Site(name=f"Of {count}")))
        header, row, _second = TWO_TANKS.split("|")
        rows = (row.replace("T-1", f"T-{number}") for number in range(count))
        with CaptureQueriesContext(connection) as made:
            load("|".join((header, *rows)))
        return len(made)

    # Each doubling reserves one more block of ids for each kind of record.
    four, eight, sixteen = map(queries, (4, 8, 16))
    assert sixteen - eight == eight - four


def test_copied_rows_add_a_tank_and_an_inspection_and_nothing_else(load, site):
    load(TWO_TANKS + "|T-3,Petrol,1990,,,,,,,,,,")
    petrol = snapshot(site.products.get(name="Petrol"))
    workbook = load_workbook(io.BytesIO(export_register(site, "xlsx")))
    tanks, history = workbook["Tanks"], workbook["History"]
    tanks.append(["NC", "Petrol", *(cell.value for cell in tanks[3][2:])])
    history.append([cell.value for cell in history[2]])
    history["C2"] = date(2005, 5, 20)
    file = io.BytesIO()
    workbook.save(file)
    load(file.getvalue())
    assert snapshot(site.tanks.get(tag="NC").product) == petrol
    assert [one.inspected_on.year for one in Inspection.objects.published()] == [2017, 2005]
