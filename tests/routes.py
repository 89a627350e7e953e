"""Finds every route, and an address at which it meets a real record."""

import re
from pathlib import Path
from typing import NamedTuple

from django.db import transaction
from django.urls import URLResolver, get_resolver, reverse

from apps.sites.models import Change
from tests.api.client import Rest

LINES = (Path(__file__).parent / "route_roles.txt").read_text().splitlines()
LEAST_ROLES = {
    name: dict(entry.split("=") for entry in entries)
    for name, *entries in (line.split() for line in LINES if not line.startswith("#"))
}
# Where a page's address names a record otherwise than the API does.
API_LISTS = {
    "settlements": "settlement-surveys",
    "other-work": "tank-repairs",
    "tests": "in-service-tests",
    "explosions": "explosion-sources",
    "fragments": "fragment-sources",
    "pictures": "attachments",
    "attach": "inspections",
    "domino-assessments": "domino-results",
}
STILL_OPEN = (
    "api:openings-list",
    "api:imports-list",
    "api:deliveries-list",
    "api:delivery-tables-list",
)
OTHER_ARGUMENTS = {
    "working": {"kind": "internal"},
    "risk-decision-add": {"kind": "mitigation"},
    "order-edit": {"key": "internal"},
    "component-add": {"kind": "roof"},
    "import-template": {"kind": "floor"},
    "record-changes": {"model": "tanks.tank"},
    "attachment-add": {"model": "inspections.inspection"},
    "audit-topic": {"key": "overdue"},
    "manual-page": {"name": "README.md"},
    "sign-in-link": {"secret": "unknown"},
    "first-administrator": {"secret": "unknown"},
    "calendar-feed": {"secret": "unknown"},
    "password_reset_confirm": {"uidb64": "unknown", "token": "unknown"},
    "report-page": {"page": 1},
    "api:report-page": {"page": 1},
    "token-revoke": {"pk": 999_999},
}


class Route(NamedTuple):
    name: str
    pattern: str
    view: object


def all_routes(resolver=None, namespace=""):
    for entry in (resolver or get_resolver()).url_patterns:
        if isinstance(entry, URLResolver):
            yield from all_routes(entry, f"{entry.namespace}:" if entry.namespace else namespace)
        else:
            yield Route(f"{namespace}{entry.name}", str(entry.pattern), entry.callback)


def methods_of(route):
    if not route.name.startswith("api:"):
        return ["get", "post"]
    own = getattr(route.view, "actions", None) or dir(route.view.cls)
    return [method for method in ("get", "post", "put", "patch", "delete") if method in own]


def first_ids(user):
    """By the name of each of the API's lists, the id of a record in it."""
    rest, ids = Rest(user), {}
    for route in all_routes():
        if route.name.endswith("-list"):
            rows = rest.rows(reverse(route.name))
            assert rows, route.name
            # Of files the last, which is still open.
            row = rows[-1 if route.name in STILL_OPEN else 0]
            ids[route.pattern.strip("^/$")] = row.get("id", row.get("tank"))
            if route.name == "api:delivery-tables-list":
                ids["report-pages"] = row["file"]
            if route.name == "api:risk-decisions-list":
                # A mitigation can be finished, but only an override can be approved.
                of_kind = {row["kind"]: row["id"] for row in rows}
                ids["risk-decisions"] = of_kind["mitigation"]
                ids["api:risk-decisions-approve"] = of_kind["floor_consequence"]
    return ids


def url_of(route, ids):
    arguments = dict(OTHER_ARGUMENTS.get(route.name, {}))
    if "pk>" in route.pattern and "pk" not in arguments:
        kind = re.match(r"\^?([\w-]+)", route.pattern)[1]
        if route.name.startswith("api:"):
            arguments["pk"] = ids.get(route.name) or ids[kind]
        else:
            arguments["pk"] = ids[API_LISTS.get(kind, kind)]
    if "object_id>" in route.pattern:
        arguments["object_id"] = ids["tanks"]
    return reverse(route.name, kwargs=arguments)


def attempt(client, method, url):
    """The answer to an empty request, and whether that changed a record. Nothing is kept."""
    with transaction.atomic():
        entries = Change.objects.count()
        response = getattr(client, method)(url)
        changed = Change.objects.count() != entries
        transaction.set_rollback(True)
    return response, changed
