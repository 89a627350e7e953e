"""Walks every route as each role, as the manager of another site, and as nobody.

On the way it sends every form twice, since the walk has opened every page anyway, and
compares what each stores for an English and for an Italian reader.
"""

import pytest
from django.test import Client

from apps.evidence.reports.outage.final_report import WRITERS
from apps.sites.models import Role
from tests.api.world import fill_site
from tests.languages.same_work import SameWork
from tests.routes import LEAST_ROLES, all_routes, attempt, first_ids, methods_of, url_of
from tests.submissions.walk import FormWalk

# The walk names no real token, so its owner too finds none.
NOT_THERE = {"token-revoke"}


def test_every_route_is_known():
    assert {route.name for route in all_routes()} == LEAST_ROLES.keys()
    for route in all_routes():
        if route.name.startswith("api:"):
            assert set(methods_of(route)) == LEAST_ROLES[route.name].keys(), route.name


def faults_of_strangers(route, method, url, clients):
    response, changed = attempt(clients["nobody"], method, url)
    sent_to_sign_in = response.get("Location", "").startswith("/account/sign-in/?")
    if changed or not (response.status_code == 401 or sent_to_sign_in):
        yield f"nobody gets {response.status_code}"
    response, changed = attempt(clients["outsider"], method, url)
    if changed or ("pk>" in route.pattern and response.status_code not in (404, 405)):
        yield f"an outsider gets {response.status_code}"
    if any(name in response.getvalue() for name in (b"Depot", b"T-1", b"Gas oil", b"engineer@")):
        yield "an outsider reads of the site"
    if route.name.endswith("-list") and method == "get":
        own = {row.get("id") for row in clients["manager"].get(url).json()["results"]} - {None}
        if any(row.get("id", "none") in own | {"none"} for row in response.json()["results"]):
            yield "an outsider lists the site's rows"


def faults_of_members(route, method, url, clients, forms):
    least = LEAST_ROLES[route.name].get(method)
    if least is None:
        response, changed = attempt(clients["auditor"], method, url)
        if changed or response.status_code >= 500:
            yield "an unlisted method writes or fails"
        return
    least, *left_out = least.split("-")
    for rank, role in enumerate(Role.values):
        response, changed = attempt(clients[role], method, url)
        status = response.status_code
        if rank < Role.values.index(least) or role in left_out:
            right = status == 403 and not changed
        else:
            right = status < 401 or route.name in NOT_THERE
        if not right or (changed and method == "get"):
            yield f"{role} gets {status}"
        if role == Role.MANAGER and method == "get" and not route.name.startswith("api:"):
            forms.visit(response)


def faults_of_forms(forms, ids):
    for route in all_routes():
        least = LEAST_ROLES[route.name].get("post", "public")
        if least != "public" and route.name != "logout" and not route.name.startswith("api:"):
            forms.post_bare(url_of(route, ids))
    # Lest the walk pass by having every form refused.
    assert len(forms.saved) > 90
    assert forms.saved >= {"inspection-add", "audit-note-add", "pack-add", "calendar-link"}
    assert forms.kept_files >= {"finding-add", "finding-close", "survey-upload"}
    return forms.faults


@pytest.mark.slow
def test_each_route_admits_its_roles_alone(
    site, auditor, operator, inspector, engineer, manager, outsider, pages, api, monkeypatch, marked
):
    # Reports have tests of their own, and take seconds to draw.
    monkeypatch.setattr("apps.evidence.reports.tank.report.tank_pdf", lambda tank: b"%PDF")
    monkeypatch.setattr("apps.evidence.reports.round_sheet.sheet_pdf", lambda *_asked: b"%PDF")
    for kind in WRITERS:
        monkeypatch.setitem(WRITERS, kind, lambda gate, sign_off: b"%PDF")
    fill_site(site.pk, engineer, manager)
    ids, faults = first_ids(manager), []
    users = (auditor, operator, inspector, engineer, manager, outsider)
    in_browser, with_token = (
        {"nobody": Client(), **{user.username: sign_in(user) for user in users}}
        for sign_in in (pages, api)
    )
    forms, work = FormWalk(in_browser["manager"]), SameWork(pages(manager), pages(manager))
    for route in all_routes():
        url = url_of(route, ids)
        clients = with_token if route.name.startswith("api:") else in_browser
        if route.name == "logout":
            clients = {"nobody": Client(), **{user.username: pages(user) for user in users}}
        for method in methods_of(route):
            if "public" in LEAST_ROLES[route.name].values():
                response, changed = attempt(clients["nobody"], method, url)
                found = ["it fails or writes"] if changed or response.status_code >= 500 else []
            else:
                case = (route, method, url, clients)
                found = [*faults_of_members(*case, forms), *faults_of_strangers(*case)]
            faults += [f"{method.upper()} {url}: {fault}" for fault in found]
        if not route.name.startswith("api:") and LEAST_ROLES[route.name].keys() == {"get", "post"}:
            faults += work.faults(route.name, url)
    faults += faults_of_forms(forms, ids)
    assert work.tables >= {"sites_change", "jobs_job", "inspections_finding"}
    assert not faults, "\n".join(faults)
