"""The cost table. Expected values are sums by hand."""

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from apps.planning.models import CostRow, TankPlan
from apps.planning.services.costs import CostTable, planned_outage, save_cost_row
from apps.planning.services.programmes.records import save_tank_plan
from apps.tanks.models import Product
from tests.builders import add_tank
from tests.planning.builders import limit

DAYS = {"cleaning_days": 10, "inspection_days": 4, "repair_days": 6}


def add_row(actor, site, **values):
    return save_cost_row(actor, CostRow(site=site, **values))


def parts(tank):
    costs = planned_outage(tank).costs
    return costs.cleaning, costs.inspection, costs.repair


def test_an_empty_table_gives_placeholders_and_says_so(engineer, site, tank):
    outage = planned_outage(tank)
    assert (outage.cost, outage.days, outage.placeholder) == (150_000, 60, True)
    assert CostTable(site).external(tank, "external_visual") == (2000, True)
    add_row(engineer, site, cleaning_cost=1000, **DAYS)
    outage = planned_outage(tank)
    assert (outage.cost, outage.days) == (91_000, 20)
    assert outage.costs.placeholder and not outage.lengths.placeholder
    limit(engineer, site, outage_cost=5000)
    assert parts(tank) == (1000, 1000, 2000) and not planned_outage(tank).placeholder


def test_the_product_and_the_smallest_size_come_first(engineer, site, tank):
    large = add_tank(engineer, site, "Large", diameter_m=30.1)
    prices = {"cleaning_cost": 500, "inspection_cost": 200, "repair_cost": 300}
    add_row(engineer, site, **prices, **DAYS)
    add_row(engineer, site, largest_diameter_m=20, inspection_cost=1)
    add_row(engineer, site, largest_diameter_m=30, cleaning_cost=50, repair_cost=0)
    add_row(engineer, site, product=Product.objects.create(site=site, name="Jet"), repair_cost=9)
    assert (parts(tank), parts(large)) == ((50, 200, 0), (500, 200, 300))
    add_row(engineer, site, product=tank.product, cleaning_cost=700)
    assert parts(tank) == (700, 200, 0)
    tank.diameter_m = None
    assert parts(tank) == (700, 200, 300)

    save_tank_plan(engineer, TankPlan(tank=large, outage_cost=2400, outage_days=45))
    assert (parts(large), planned_outage(large).days) == ((1400, 400, 600), 45)


def test_refuses_bad_rows(engineer, outsider, site, pages):
    add_row(engineer, site, cleaning_cost=1)
    foreign = Product.objects.create(site=outsider.memberships.get().site, name="Jet")
    for values, cause in (
        ({"cleaning_cost": 2}, "has a row"),
        ({"largest_diameter_m": 9}, "at least one"),
        ({"largest_diameter_m": 9, "cleaning_days": 700, "repair_days": 31}, "at most 730"),
        ({"largest_diameter_m": 9, "repair_cost": float("nan")}, "Enter a value"),
        ({"product": foreign, "repair_cost": 1}, "of this site"),
    ):
        with pytest.raises(ValidationError, match=cause):
            add_row(engineer, site, **values)
    client, url = pages(engineer), reverse("cost-row-add", args=[site.pk])
    assert client.post(url, {"largest_diameter_m": 9, "repair_cost": 1234}).status_code == 302
    assert b"1,234" in client.get(reverse("cost-table", args=[site.pk])).content
