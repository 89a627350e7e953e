"""Copying policy, products, costs and checklists from another site."""

import pytest

from apps.company.services.copying import policy as fields
from apps.planning.models.costs import CostRow
from apps.planning.services.costs import save_cost_row
from apps.sites.models import LONGEST_INTERVAL_FIELDS, Policy, Site
from apps.tanks.models import Product
from apps.tanks.services import save_product
from tests.approving import set_policy
from tests.builders import add_member
from tests.company.builders import add_check, add_site
from tests.planning.builders import limit

PARTS = ["policy", "products", "costs", "checklists"]


@pytest.fixture
def source(manager):
    site = add_site(manager, "North", currency="EUR")
    prices = {"cost_factor": 1.5, "risk_target_per_year": 20_000, "patch_cost": 400}
    rule = {"longest_internal_years": 15, "longest_interval_source": "Company rule"}
    set_policy(manager, site, basis="risk", sensitivity="high", **prices, **rule)
    diesel = Product(site=site, name="Diesel", library_entry="diesel", density_kg_m3=840)
    save_product(manager, diesel)
    save_product(manager, Product(site=site, name="Petrol", library_entry="petrol"))
    save_cost_row(manager, CostRow(site=site, product=diesel, cleaning_cost=80_000, repair_days=9))
    save_cost_row(manager, CostRow(site=site, largest_diameter_m=20, inspection_cost=30_000))
    limit(manager, site, outage_cost=100_000, outage_days=45, yearly_budget=1e6)
    add_check(manager, site)
    return site


@pytest.fixture
def send(api, manager, source):
    def post(target, user=manager, **asked):
        body = {"source": source.pk, "parts": PARTS, **asked}
        return api(user).post(f"/api/v1/sites/{target.pk}/copy/", body, "application/json")

    return post


def test_every_setting_of_a_policy_is_known_to_copying():
    """A new price must not be forgotten, or be copied as if it were no money."""
    lists = (fields.RULES, fields.PRICES, fields.CONDITIONS, fields.LOCAL_PRICES, fields.DETECTION)
    known = [*sum(lists, ()), *fields.NEVER_COPIED, *LONGEST_INTERVAL_FIELDS, "currency", "site"]
    settings = [each.name for each in Policy._meta.fields if each.editable and each.name != "id"]
    assert sorted(known) == sorted(settings)


def test_a_new_site_starts_from_another(source, manager, pages):
    client = pages(manager)
    added = client.post("/sites/add/", {"name": "South", "units": "us", "copy_from": source.pk})
    site = Site.objects.get(name="South")
    url = f"/sites/{site.pk}/copy/"
    assert added["Location"] == f"{url}?source={source.pk}"
    asked, entries = {"source": source.pk, "parts": PARTS}, site.changes.count()
    assert "counts in EUR and this one in USD" in client.post(url, asked).text
    asked["sums"] = "take_currency"
    shown = client.post(url, asked)
    assert "20,000" in shown.text and "65.6" in shown.text  # 20 m, in this site's feet
    assert site.changes.count() == entries and not site.products.exists()

    # What was not previewed is not copied.
    limit(manager, source, outage_days=50)
    shown = client.post(url, {**asked, "previewed": shown.context["preview"].fingerprint})
    assert "changed since the preview" in shown.text and site.changes.count() == entries
    preview = shown.context["preview"]
    assert client.post(url, {**asked, "previewed": preview.fingerprint}).status_code == 302
    logged = site.changes.filter(sequence__gt=entries)
    assert len(logged) == len(preview.changes) == 8
    assert all(each.actor == manager and "North" not in each.after for each in logged)

    policy, limits = Policy.objects.get(site=site), site.programme_limits
    assert (policy.currency, policy.basis, policy.patch_cost) == ("EUR", "risk", 400)
    assert policy.longest_internal_years == 15
    assert policy.sensitivity == "medium" and not policy.adopted
    assert (limits.outage_cost, limits.outage_days, limits.yearly_budget) == (100_000, 50, None)
    products = ("name", "density_kg_m3", "assumed_fields")
    assert list(site.products.values(*products)) == list(source.products.values(*products))
    assert site.cost_rows.get(cleaning_cost=80_000).product.site == site
    assert site.checklists.get(interval=6).items.get().place == "Valve"

    assert "Nothing would change" in client.post(url, asked).text
    client.post(url, {**asked, "previewed": preview.fingerprint})
    assert site.changes.count() == entries + 8


def test_sums_cross_a_currency_only_as_told(site, manager, send):
    limit(manager, site, yearly_budget=500_000)
    entries = site.changes.count()
    refused = (
        ({}, "Say what becomes of the sums"),
        ({"sums": "take_currency"}, "already holds sums in USD"),
        ({"sums": "convert"}, "how many USD one EUR"),
        # The products go in before the cost table refuses 0.03.
        ({"sums": "convert", "rate": 1e-6, "parts": ["products", "costs"]}, "Check the rate"),
    )
    for asked, cause in refused:
        answer = send(site, **asked)
        assert answer.status_code == 400 and cause in answer.text
    assert send(site, sums="leave", preview=True).json()["changes"]
    assert site.changes.count() == entries and not site.products.exists()

    send(site, sums="leave")
    policy, row = Policy.objects.get(site=site), site.cost_rows.get()
    assert (policy.basis, policy.cost_factor, policy.patch_cost) == ("risk", 1, None)
    assert (policy.risk_target_per_year, row.cleaning_cost, row.repair_days) == (50_000, None, 9)

    send(site, sums="convert", rate=1.1)
    policy, row = Policy.objects.get(site=site), site.cost_rows.get(repair_days=9)
    assert (policy.currency, policy.cost_factor, policy.patch_cost) == ("USD", 1.65, 440)
    assert (row.cleaning_cost, row.source) == (88_000, "Converted from EUR at 1.1.")
    assert send(site, sums="convert", rate=1.1).json()["changes"] == []


def test_a_site_keeps_its_own_values_and_its_roles(source, manager, outsider, send, pages):
    site = add_site(manager, "South", currency="EUR")
    permit = {"longest_internal_years": 10, "longest_interval_source": "Permit 7"}
    set_policy(manager, site, lining_cost=5, **permit)
    own = Product(site=site, name="DIESEL", library_entry="diesel", viscosity_pa_s=0.004)
    save_product(manager, own)
    save_product(manager, Product(site=site, name="Petrol", library_entry="naphtha"))
    save_cost_row(manager, CostRow(site=site, product=own, cleaning_cost=70_000))

    engineer = add_member(site, "engineer")
    unseen, unknown = (send(site, engineer, source=pk) for pk in (source.pk, 999_999))
    assert unseen.text.replace(str(source.pk), "999999") == unknown.text
    assert "North" not in pages(engineer).get(f"/sites/{site.pk}/copy/?source={source.pk}").text
    assert send(site, outsider).status_code == 404 and send(source).status_code == 400
    source.memberships.create(user=engineer, role="auditor")
    assert send(site, engineer).status_code == 403
    assert send(site, engineer, parts=["costs"], preview=True).status_code == 200

    notes = " ".join(send(site, parts=[*PARTS, "conditions"]).json()["notes"])
    policy, row = Policy.objects.get(site=site), site.cost_rows.get(product=own)
    assert (policy.longest_internal_years, policy.lining_cost) == (10, 5)
    assert policy.sensitivity == "high" and policy.adopted
    own.refresh_from_db()
    assert (own.density_kg_m3, own.density_assumed, own.viscosity_pa_s) == (840, False, 0.004)
    assert (row.cleaning_cost, row.repair_days) == (70_000, 9)
    assert "Permit 7" in notes and "another kind" in notes and "kept (cleaning)" in notes

    send(site, replace=True)
    assert site.cost_rows.get(product=own).cleaning_cost == 80_000
    kinds = site.products.values_list("library_entry", flat=True)
    assert sorted(kinds) == ["diesel", "petrol"]
