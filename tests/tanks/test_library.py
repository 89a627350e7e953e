"""Products that start from the library, and which of their values count as assumed."""

from typing import get_args

import pytest
from django.core.files.base import ContentFile
from django.urls import reverse

from apps.analysis.engine.products.library import FlashClass as EngineFlashClass
from apps.tanks.models import Product
from apps.tanks.models.product import FlashClass
from tests.api.client import Rest
from tests.builders import run_jobs
from tests.tanks.posting import saved, shown_values, text

REGISTER = """Sigla;Prodotto;Anno di costruzione;Peso specifico
T-1;Gasolio BTZ;1990;
T-2;Benzina senza piombo;1990;0,74
T-3;Acqua antincendio;1990;1,03
T-4;Nafta;1990;
"""


@pytest.fixture
def rest(engineer):
    return Rest(engineer)


@pytest.fixture
def diesel(rest, site):
    return rest.add("products/", site=site.pk, name="GO", library_entry="diesel")


def test_flash_classes_agree():
    assert set(FlashClass.values) == set(get_args(EngineFlashClass))


def test_a_register_needs_no_matching(rest, site):
    file = ContentFile(REGISTER.encode(), "register.csv")
    upload = rest.add("imports/", site=site.pk, kind="register", file=file)
    rest.job(f"imports/{upload['id']}/commit/")
    run_jobs()
    products = {
        row["name"]: (
            row["eemua_group"],
            row["density_kg_m3"],
            "density_kg_m3" in row["assumed_fields"],
        )
        for row in rest.rows("products/")
    }
    assert products == {
        "Gasolio BTZ": ("4", 845, True),
        "Benzina senza piombo": ("6", 740, False),
        "Acqua antincendio": ("1", 1030, False),
        "Nafta": ("", None, False),
    }
    for tag, status in (("T-1", "assumed"), ("T-2", "recorded")):
        result = site.tanks.get(tag=tag).assessments.first().result
        sources = {source.name: source.status for source in result.sources}
        assert sources["Specific gravity"] == status
        assert sources["EEMUA 159 service group"] == sources["Product viscosity"] == "assumed"


def test_a_value_is_assumed_until_it_is_entered_or_confirmed(rest, diesel):
    url = f"products/{diesel['id']}/"
    assumed = set(diesel["assumed_fields"])
    assert (diesel["flash_class"], diesel["flammable"], diesel["toxic"]) == ("23to60", True, False)
    assert set(rest.edit(url, **diesel)["assumed_fields"]) == assumed
    edited = rest.edit(url, density_kg_m3=845, viscosity_pa_s=0.003)
    assert assumed - set(edited["assumed_fields"]) == {"density_kg_m3", "viscosity_pa_s"}
    emptied = rest.edit(url, viscosity_pa_s=None)
    assert (emptied["viscosity_pa_s"], "viscosity_pa_s" in emptied["assumed_fields"]) == (
        0.0035,
        True,
    )
    assert rest.edit(url, assumed_fields=[])["assumed_fields"] == []


def test_assumed_values_follow_the_kind_and_entered_ones_stay(rest, diesel):
    url = f"products/{diesel['id']}/"
    rest.edit(url, density_kg_m3=830)
    jet = rest.edit(url, library_entry="jet")
    assert (jet["eemua_group"], jet["density_kg_m3"]) == ("6", 830)
    other = rest.edit(url, library_entry="other")
    assert (other["eemua_group"], other["density_kg_m3"], other["assumed_fields"]) == ("", 830, [])


def test_a_product_with_no_kind_is_left_as_it_was_entered(rest, site):
    plain = rest.add("products/", site=site.pk, name="Diesel", fluid="light_diesel")
    assert (plain["density_kg_m3"], plain["eemua_group"], plain["assumed_fields"]) == (None, "", [])


def test_the_form_starts_from_the_library_and_doubts_a_density(pages, engineer, site):
    client = pages(engineer)
    url = f"{reverse('product-add', args=[site.pk])}?library=diesel"
    shown = shown_values(client.get(url).context["form"])
    answer = client.post(url, shown | {"density_kg_m3": 734, "confirm_fluid": "on"}, follow=True)
    assert "outside the usual 820 kg/m³ to 845 kg/m³" in answer.content.decode()
    product = Product.objects.get()
    assert {"fluid", "density_kg_m3"}.isdisjoint(product.assumed_fields)
    assert text(client, "product-edit", product.pk).count(">Assumed<") == 7
    saved(client, "product-edit", product.pk, name="Road diesel")
    assert Product.objects.get().assumed_fields == product.assumed_fields


def test_the_list_and_its_export_say_what_is_assumed(pages, auditor, rest, site, diesel):
    rest.edit(f"products/{diesel['id']}/", assumed_fields=["density_kg_m3", "toxic"])
    assert text(pages(auditor), "products", site.pk).count(">assumed<") == 2
    exported = text(pages(auditor), "products", site.pk, export="csv")
    assert '"flammable, harmful to water","density, toxic"' in exported
    assert "<" not in exported
