"""The names that people gave to a site's things, which no change of units may touch."""

from typing import Any

from .models import Site

TAGS_AND_PRODUCTS = ("tanks__tag", "products__name")
FILE_NAMES = "files__name"
THINNED_AREAS = "tanks__inspections__thickness_readings__thinned_area"


def typed_names(*paths: str, **which_site: Any) -> list[str]:
    """The site's name, tags and products, and the text at any further `paths`, in one query."""
    site = Site.objects.filter(pk__in=Site.objects.filter(**which_site).values("pk")).order_by()
    others = (site.values_list(path, flat=True) for path in (*TAGS_AND_PRODUCTS, *paths))
    return [name for name in site.values_list("name", flat=True).union(*others) if name]
