from datetime import date

import pytest
from playwright.sync_api import expect

from tests.builders import add_survey, due, pits_mm, run_jobs


@pytest.mark.browser
def test_summary_shows_the_date(browse, engineer, tank):
    add_survey(engineer, tank, date(2020, 1, 1), pits_mm(3))
    run_jobs()
    page = browse(engineer, tank.get_absolute_url())
    expect(page.locator(".answer time")).to_have_attribute("datetime", str(due(tank).due_on))
