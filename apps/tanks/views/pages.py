from typing import Any

from django.http import HttpRequest
from django.urls import reverse

from apps.sites.access import find
from apps.sites.models import Role

from ..models import Status, Tank


def find_tank(request: HttpRequest, pk: int, least: Role | None = None) -> Tank:
    return find(request, Tank.objects.select_related("site__policy", "product"), pk, least)


def tank_context(tank: Tank, title: Any, **more: Any) -> dict[str, Any]:
    """The context of a page that stands under a tank's heading and tabs."""
    return {"site": tank.site, "tank": tank, "title": title, "layout": "tanks/layout.html", **more}


def back_from_repairs(tank: Tank, route: str) -> str:
    """To the outage's page while the tank is out of service, and else to that list."""
    return reverse("tank-outage" if tank.status == Status.OPEN else route, args=[tank.pk])
