import pytest
from django.urls import reverse

from apps.sites.models import Site


def test_a_new_site_is_asked_for_its_leak_detection(pages, site, manager):
    client, url = pages(manager), reverse("site-add")
    assert "stock checks would notice" in client.get(url).text
    fields = {"name": "Gulf", "units": "us", "detectable_loss_m3": 100}
    assert "Say how leaks are detected" in client.post(url, fields).text
    assert Site.objects.count() == 1

    client.post(url, fields | {"detection_reason": "Daily stock check"})
    policy = Site.objects.get(name="Gulf").policy
    # A barrel is 0.158987 m3.
    assert policy.detectable_loss_m3 == pytest.approx(15.8987, abs=1e-4) and not policy.adopted

    client.post(url, {"name": "Unasked", "units": "metric"})
    assert Site.objects.get(name="Unasked").policy.detectable_loss_m3 is None
