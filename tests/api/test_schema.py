"""The OpenAPI description. TANKRBI_FUZZ_EXAMPLES makes schemathesis search for longer."""

import os
from contextlib import suppress
from unittest import SkipTest

import pytest
from django.core.management import call_command
from django.core.wsgi import get_wsgi_application
from django.db import connection, transaction
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis.errors import Unsatisfiable
from playwright.sync_api import expect

from apps.sites.credentials import create_token
from tests.api.world import fill_site
from tests.builders import bearer
from tests.reference import peer
from tests.routes import all_routes, first_ids, methods_of, url_of

EXAMPLES = int(os.environ.get("TANKRBI_FUZZ_EXAMPLES", "4"))


def test_the_description_is_valid_and_has_no_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", file=tmp_path / "schema.yml")
    assert "/api/v1/tanks/upsert/" in (tmp_path / "schema.yml").read_text()


@pytest.mark.browser
def test_the_reference_is_linked_works_offline_and_takes_a_token(engineer, outsider, browse):
    page = browse(engineer, "/account/")
    page.locator("main").get_by_role("link", name="API reference").click()
    page.click("#operations-tag-sites")
    page.click("#operations-sites-sites_list .opblock-summary-control")
    page.get_by_role("button", name="Try it out").click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Depot", timeout=60_000)

    page.get_by_role("button", name="Authorize", exact=True).click()
    expect(page.locator(".auth-container input:visible")).to_have_count(1)
    page.fill("#auth-bearer-value", create_token(outsider, "Trial"))
    page.keyboard.press("Enter")
    page.get_by_role("button", name="Close", exact=True).last.click()
    page.get_by_role("button", name="Execute").click()
    expect(page.locator(".live-responses-table")).to_contain_text("Elsewhere", timeout=60_000)


def aim_at_real_records(case, ids):
    """Random ids would end every request at the gate."""
    kind = case.path.split("/")[3]
    case.path_parameters = dict.fromkeys(case.path_parameters or (), ids.get(kind))
    for row in case.body if isinstance(case.body, list) else [case.body]:
        for name in row if isinstance(row, dict) else ():
            if isinstance(row[name], int):
                row[name] = ids.get(f"{name.replace('_', '-')}s", row[name])


def test_no_route_fails_on_a_body_of_null(site, engineer, manager, api, monkeypatch):
    monkeypatch.setattr("rest_framework.throttling.UserRateThrottle.allow_request", lambda *_: True)
    fill_site(site.pk, engineer, manager)
    ids, client, statuses = first_ids(manager), api(manager), set()
    for route in (each for each in all_routes() if each.name.startswith("api:")):
        for method in {"post", "patch", "put"} & set(methods_of(route)):
            for body in ("null", "[null]"):
                with transaction.atomic():
                    send = getattr(client, method)
                    statuses.add(send(url_of(route, ids), body, "application/json").status_code)
                    transaction.set_rollback(True)
    assert 400 in statuses
    assert max(statuses) < 500


@pytest.mark.slow
def test_schemathesis_finds_no_fault(site, engineer, manager, monkeypatch):
    schemathesis, checks = peer("schemathesis"), peer("schemathesis.specs.openapi.checks")
    monkeypatch.setattr("rest_framework.throttling.UserRateThrottle.allow_request", lambda *_: True)
    monkeypatch.setattr(connection, "close_if_unusable_or_obsolete", lambda: None)
    fill_site(site.pk, engineer, manager)
    ids, headers, faults, statuses = first_ids(manager), bearer(manager), [], set()
    schema = schemathesis.openapi.from_wsgi("/api/v1/schema/", get_wsgi_application())
    # Each request bears the real token, which would replace one that was drawn.
    schema.config.generation.update(with_security_parameters=False)
    wanted = [
        schemathesis.checks.not_a_server_error,
        checks.status_code_conformance,
        checks.content_type_conformance,
        checks.response_schema_conformance,
    ]

    search = settings(
        max_examples=EXAMPLES,
        derandomize=True,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )

    sent = set()

    def probe(case):
        aim_at_real_records(case, ids)
        # Each request is rolled back, so the same one would get the same answer.
        parts = (case.method, case.path, case.query, case.headers, case.media_type, case.body)
        if repr(parts) in sent:
            return
        sent.add(repr(parts))
        with transaction.atomic():
            response = case.call(headers=headers)
            transaction.set_rollback(True)
        statuses.add(response.status_code)
        try:
            case.validate_response(response, checks=wanted)
        except BaseExceptionGroup as found:
            faults.append(f"{case.operation.label}: {found}\n{found.exceptions[0]}")

    for result in schema.get_all_operations():
        for mode in schemathesis.GenerationMode:
            with suppress(Unsatisfiable, SkipTest):
                search(given(result.ok().as_strategy(generation_mode=mode))(probe))()
    assert not faults, "\n\n".join(faults[:20])
    assert {200, 201, 202, 204, 400} <= statuses
