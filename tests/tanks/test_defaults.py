"""A site's defaults reach new tanks and courses by every way in, and replace nothing."""

from types import SimpleNamespace

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from apps.analysis.services.log_check import check_site
from apps.tanks.course_heights import missing_heights_m
from apps.tanks.models import Tank
from tests.api.client import Rest
from tests.builders import add_tank
from tests.packing import import_file
from tests.tanks.posting import faults, saved, submit, text

BUTT = "API650/7th_on_1980/butt_basic"
DEFAULTS = {
    "soil": "clay",
    "groundwater_depth_m": 4.0,
    "release_barrier": True,
    "temperature_c": 15.0,
    "detectable_loss_m3": 20.0,
    "detection_reason": "Daily stock checks",
    "equal_courses": True,
    "material": "S275",
    "joint": BUTT,
}


@pytest.fixture
def rest(engineer, site, tank):
    rest = Rest(engineer)
    rest.edit(f"sites/{site.pk}/tank-defaults/", **DEFAULTS)
    return rest


def test_a_given_value_is_never_replaced(rest, site, tank):
    common = {"site": site.pk, "product": tank.product_id, "built_on": "1990-01-01"}
    bare = rest.add("tanks/", tag="T-2", **common)
    assert all(bare[name] == value for name, value in DEFAULTS.items() if name in bare)

    own = {"groundwater_depth_m": 0, "release_barrier": False, "detection_days": 30}
    given = rest.add(
        "tanks/", tag="T-3", steam_coil=True, detection_reason="Wells", **common, **own
    )
    assert {name: given[name] for name in own} == own
    # A heated tank is not as warm as the others, and its own detection is whole.
    assert (given["temperature_c"], given["detectable_loss_m3"]) == (None, None)
    assert Tank.objects.get(pk=tank.pk).temperature_c is None
    assert check_site(site).passed


def test_the_form_shows_them(rest, pages, engineer, auditor, site):
    client = pages(engineer)
    form = client.get(reverse("tank-add", args=[site.pk])).context["form"]
    assert (form["soil"].value(), form["groundwater_depth_m"].value()) == ("clay", 4)
    assert "plate_width_m" in faults(submit(client, "tank-defaults-edit", site.pk, plate_width_m=2))
    saved(client, "tank-defaults-edit", site.pk, pad="oil_sand")
    assert "Oil sand" in text(pages(auditor), "tank-defaults", site.pk)


def test_a_register_takes_them(rest, engineer, site):
    courses = ",".join(f"course {number} nominal (mm)" for number in range(1, 5))
    rows = "T-2,Diesel,1990,10,,9,8,7,6|T-3,Diesel,1990,10,silt,9,8,,"
    import_file(
        engineer, site, "register", f"tag,product,year built,height (m),soil,{courses}|{rows}"
    )
    whole, partial = site.tanks.filter(tag__in=["T-2", "T-3"])
    assert (whole.soil, partial.soil) == ("clay", "silt")

    def shell(tank):
        courses = tank.components.filter(kind="course")
        return set(courses.values_list("height_m", "material", "joint"))

    assert shell(whole) == {(2.5, "S275", BUTT)}
    # Two courses of 5 m would only mean that the others are not recorded.
    assert shell(partial) == {(None, "S275", BUTT)}


def test_a_riveted_shell_takes_no_welded_joint(rest, engineer, site):
    riveted = add_tank(engineer, site, "T-2", welded=False)
    course = rest.add(
        "components/", tank=riveted.pk, kind="course", number=1, in_service_on="2000-01-01"
    )
    assert (course["joint"], course["material"], course["height_m"]) == ("", "", None)


def heights(shell_m, recorded_m, width_m):
    courses = [SimpleNamespace(number=n, height_m=m) for n, m in enumerate(recorded_m, 1)]
    return missing_heights_m(Tank(height_m=shell_m), courses, width_m)


def test_heights_worked_out_by_hand():
    assert heights(10, [2.5, None, None, None], None) == {2: 2.5, 3: 2.5, 4: 2.5}
    assert heights(9, [None] * 4, 2.4) == {1: 2.4, 2: 2.4, 3: 2.4, 4: 1.8}
    assert heights(14, [None] * 2, 2) == {1: 2, 2: 2}
    for shell in [(7, [None] * 4, 2.4), (None, [None] * 4, None), (14, [None] * 2, None)]:
        with pytest.raises(ValidationError):
            heights(*shell)
