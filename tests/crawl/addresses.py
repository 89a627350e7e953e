"""One address for each page. A new route is crawled unless it is listed here."""

from django.core.files.base import ContentFile
from django.urls import reverse

from apps.inspections.readers.kinds import template
from tests.api.client import Rest
from tests.api.world import TODAY
from tests.builders import run_jobs
from tests.routes import LEAST_ROLES, all_routes, first_ids, url_of

FILES = {
    "all-sites-report",
    "assessment-json",
    "calendar-feed",
    "file",
    "final-report",
    "healthz",
    "import-template",
    "justification",
    "pack-download",
    "picture",
    "register-csv",
    "register-xlsx",
    "repair-plan-export",
    "report-page",
    "round-sheet",
    "tank-report",
}
# They only send the browser on.
REDIRECTS = {
    "first-administrator",
    "home",
    "sign-in-link",
    "sign-on",
    "sign-on-return",
    "tank-outage",
}
# They are reached by a form, with these entries.
POSTED = {"tanks-set": {"all": "on", "field": "tank.soil"}, "tanks-remove": {"all": "on"}}


def _withdraw_records(api, site, tank) -> dict[str, str]:
    """The addresses of the pages that need a record in another state than the walk's."""
    imported = api.rows("imports/")[0]["id"]
    file = ContentFile(template("layout"), "layout.csv")
    upload = api.add("imports/", site=site, tank=tank, kind="layout", file=file)["id"]
    api.job(f"imports/{upload}/commit/")
    api.act(f"imports/{upload}/withdraw/", reason="Of another tank")
    visit = api.add("inspections/", tank=tank, kind="routine", inspected_on=TODAY)["id"]
    api.act(f"inspections/{visit}/withdraw/", reason="Of another tank")
    run_jobs()
    records = {
        "upload-withdraw": imported,
        "upload-reinstate": upload,
        "inspection-reinstate": visit,
    }
    return {name: reverse(name, args=[pk]) for name, pk in records.items()}


def page_addresses(user) -> dict[str, str]:
    ids = first_ids(user)
    other_tank = Rest(user).rows("tanks/")[-1]["id"]
    others = _withdraw_records(Rest(user), ids["sites"], other_tank)
    return {
        route.name: others.get(route.name) or url_of(route, ids)
        for route in all_routes()
        if "get" in LEAST_ROLES[route.name]
        and not route.name.startswith("api:")
        and route.name not in FILES | REDIRECTS
    }
