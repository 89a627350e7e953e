"""Tanks that nothing reaches, and figures that are small."""

from django.urls import reverse

from apps.domino.models import ExplosionSource
from apps.domino.services.records import remove
from apps.domino.services.reports import site_report, tank_report
from apps.domino.wording import chance, frequency
from apps.sites.models import Site
from tests.domino.builders import add_drum, assess


def test_a_tank_without_a_source_and_then_out_of_reach(result, engineer, pages, site):
    client, tank, figure = pages(engineer), result.tank, frequency(result.forecast_per_year)
    plan = reverse("domino", args=[site.pk])

    def shown():
        texts = [client.get(reverse("tank-domino", args=[tank.pk])).text, client.get(plan).text]
        return [*texts, client.get(plan, {"export": "csv"}).text]

    def listed(standing):
        return len(client.get(plan, {"standing": standing}).context["table"].data)

    remove(engineer, ExplosionSource.objects.get())
    for text in shown():
        assert "No source" in text and figure not in text
        assert str(result.forecast_per_year) not in text and "Pumps" not in text
    (said,) = tank_report(tank).paragraphs
    assert said.startswith("No recorded source acts")
    assert site_report(site).tables[0].rows == [["T-1", *["\N{EM DASH}"] * 3, said]]
    assert figure in client.get(result.get_absolute_url()).text
    assert [listed(each) for each in ("unexposed", "stale", "not_assessed")] == [1, 0, 0]

    # The drum lies 15 m from the shell.
    add_drum(engineer, site, reach_m=5.0)
    assess(engineer, tank)
    page, site_page, export = shown()
    assert "Out of reach" in page and "Not assessed" not in page
    assert "T-1: out of reach" in site_page and "Out of reach" in export
    assert "beyond the farthest flight" in site_report(site).tables[0].rows[0][-1]
    assert [listed(each) for each in ("unexposed", "stale", "not_assessed")] == [1, 0, 0]


def test_a_bolt_has_a_size_in_feet(site, engineer, pages):
    add_drum(engineer, site, diameter_m=0.012, length_m=0.02, wall_mm=None)
    Site.objects.update(units="us")
    page = pages(engineer).get(reverse("fragments", args=[site.pk])).text
    # 12 mm and 20 mm, at 304.8 mm to the foot.
    assert ">0.0394<" in page and ">0.0656<" in page


def test_a_chance_and_its_error_are_in_one_unit():
    written = [chance(*each) for each in ((5e-4, 5e-4, 2e-3), (0.12, 0.007, 0.14), (0, 0, 7e-4))]
    assert [each.replace("\N{NO-BREAK SPACE}", " ") for each in written] == [
        "0.050 % ± 0.050 %",
        "12 % ± 0.70 %",
        "below 0.070 %",
    ]
