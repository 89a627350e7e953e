"""What an installation answers: its decisions, and one address of each route."""

import html
import re
from collections import deque
from urllib.parse import urlsplit

from django.urls import Resolver404, resolve

LINK = re.compile(r'href="(/[^"#]*)')
DOWNLOADS = (".pdf", ".xlsx")
DECISIONS = {
    "schedule/": (
        "tank kind due_on basis counted_from standing original_due_on assessment deferral"
    ),
    "approvals/": "id tank assessment state submitted_by decided_by decided_at stale_at",
    "deferrals/": "id tank kind state original_due_on deferred_to decided_by",
    "standings/": "tank standing",
}


def decisions(member):
    """The dates in force, and the approvals and deferrals on which they rest."""
    return {
        path: [{name: row[name] for name in names.split()} for row in member.rows(path)]
        for path, names in DECISIONS.items()
    }


def page_addresses(member):
    """Follows links from the first tank's page, and keeps the first address of each route."""
    waiting, found = deque([f"/tanks/{member.rows('tanks/')[0]['id']}/", "/"]), {}
    while waiting:
        address = waiting.popleft()
        try:
            route = resolve(urlsplit(address).path).view_name
        except Resolver404:
            continue
        if route in found or route.startswith("api:"):
            continue
        response = member.open(address)
        assert response.status_code < 500, address
        if response.status_code == 200:
            found[route] = address
            if response["Content-Type"].startswith("text/html"):
                waiting += map(html.unescape, LINK.findall(response.content.decode()))
    return sorted(found.values())


def api_addresses(member, openapi):
    """Each route that can be read, at the first record of its list."""
    found = []
    for path, operations in openapi["paths"].items():
        if "get" not in operations or path.endswith("/schema/"):
            continue
        if "{" in path:
            listed = member.open(f"/api/v1/{path.split('/')[3]}/")
            rows = listed.json()["results"] if listed.status_code == 200 else ()
            if not rows:
                continue
            path = re.sub(r"\{\w+\}", str(rows[0].get("id", rows[0].get("tank"))), path)
        status = member.open(path).status_code
        assert status < 500, path
        if status == 200:
            found.append(path)
    return found


def addresses(metric, us, openapi):
    """By username. Downloads are slow, so each is kept at one address only."""
    pages = page_addresses(metric)
    twins = {f"/api/v1{page}" for page in pages if page.endswith(DOWNLOADS)}
    routes = [route for route in api_addresses(metric, openapi) if route not in twins]
    us_pages = [page for page in page_addresses(us) if not page.endswith(DOWNLOADS)]
    return {
        "metric-manager": pages + routes,
        "us-manager": [page for page in us_pages if page.startswith("/tanks/")],
        # This one reads Italian.
        "metric-auditor": [f"/tanks/{metric.rows('tanks/')[0]['id']}/"],
    }
