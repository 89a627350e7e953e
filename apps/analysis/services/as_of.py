"""The register and its assessments as they stood at the end of an earlier day."""

from datetime import date

from django.db.models import Max, QuerySet

from apps.core.names import sort_key
from apps.sites.log.history import end_of, records_as_of
from apps.sites.models import Site
from apps.tanks.models import Product, Tank

from ..models import Assessment


def register_as_of(site: Site, day: date) -> list[Tank]:
    """The tanks, each with its product, by tag. They are built from the log: never save them."""
    products = {product.pk: product for product in records_as_of(Product, site, day)}
    tanks = records_as_of(Tank, site, day)
    for tank in tanks:
        tank.site = site
        if tank.product_id in products:
            tank.product = products[tank.product_id]
    return sorted(tanks, key=lambda tank: (sort_key(tank.tag), tank.tag))


def assessments_as_of(site: Site, day: date) -> QuerySet[Assessment]:
    """Each tank's latest. A date in force may rest on an earlier one, which its row names."""
    until = Assessment.objects.filter(tank__site=site, created_at__lt=end_of(day))
    latest = until.order_by().values("tank").annotate(last=Max("pk")).values("last")
    return Assessment.objects.filter(pk__in=latest)
