"""Follows docs/tutorial.md on an empty `tankrbi serve`.

It goes in Italian, by keyboard, on a tablet, in US units. With TANKRBI_PICTURES set to a folder, it
goes in English, by mouse, on a laptop, in metric units, and saves the tutorial's pictures there.
TANKRBI_TUTORIAL_LANGUAGE gives either another language.
"""

import os
import re
from contextlib import suppress
from pathlib import Path

import pytest
from django.conf import settings
from django.utils.translation import gettext, ngettext
from playwright.sync_api import Error as BrowserError
from playwright.sync_api import expect

from apps.core.languages.reader import LANGUAGES, reading
from benchmarks.services import wait_for

pytestmark = [pytest.mark.stack, pytest.mark.browser]
SAMPLES = settings.DOCS_DIR / "samples"
PICTURES = os.environ.get("TANKRBI_PICTURES")
LANGUAGE = os.environ.get("TANKRBI_TUTORIAL_LANGUAGE", "en" if PICTURES else "it")
# Written out, so that a wrong format of dates or numbers cannot pass.
WRITTEN = {
    "en": {
        "added": "Tanks added: 3",
        "measured": "1 Jan 2036",
        "own": "30 Sep 2031",
        "imported": "Imported 96 readings",
        "point": ".",
    },
    "it": {
        "added": "Serbatoi aggiunti: 3",
        "measured": "01/01/2036",
        "own": "30/09/2031",
        "imported": "Importate 96 misure",
        "point": ",",
    },
    "fr": {
        "added": "Réservoirs ajoutés : 3",
        "measured": "01/01/2036",
        "own": "30/09/2031",
        "imported": "96 mesures importées",
        "point": ",",
    },
}[LANGUAGE]
NEXT_KEY = """element => {
  if (element === document.activeElement) return null;
  return element.closest("main") && document.activeElement.hash === "#main" ? "Enter" : "Tab";
}"""
SETTLED = "document.readyState === 'complete' && !document.querySelector('[data-job],[data-queue]')"


def local(english):
    with reading(LANGUAGE):
        return gettext(english)


def decimal(number):
    return number.replace(".", WRITTEN["point"])


class Newcomer:
    """Is given labels in English, and looks for them in `LANGUAGE`."""

    def __init__(self, page, by_keyboard):
        self.page, self.by_keyboard = page, by_keyboard

    def reach(self, target):
        """Tabs to it, from the skip link if it lies in the content."""
        self.waits()
        if not self.by_keyboard:
            return
        element = target.element_handle()
        for _ in range(200):
            key = element.evaluate(NEXT_KEY)
            if key is None:
                return
            self.page.keyboard.press(key)
        pytest.fail(f"Tab does not reach {target}")

    def choose(self, name, role="link"):
        target = self.page.get_by_role(role, name=local(name), exact=True).first
        self.reach(target)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter") if self.by_keyboard else target.click()

    def submit(self, name, /, **values):
        for field, value in values.items():
            box = self.page.locator(f"main [name={field}]")
            self.reach(box)
            if isinstance(value, Path):
                box.set_input_files(value)
            elif value is True:
                box.press("Space")
            elif box.evaluate("element => element.tagName") == "SELECT":
                box.select_option(value)
            else:
                box.fill(value)
        self.choose(name, "button")

    def find(self, tag):
        self.waits()
        self.page.get_by_label(local("Find a tank")).fill(tag)
        with self.page.expect_navigation():
            self.page.keyboard.press("Enter")

    def sees(self, text):
        expect(self.page.locator("main")).to_contain_text(text, timeout=60_000)

    def waits(self):
        """Until the page follows no job, since it loads again when its job ends."""

        def settled():
            with suppress(BrowserError):  # It is loading again just now.
                return self.page.evaluate(SETTLED)

        wait_for(settled, 60)

    def picture(self, name):
        self.waits()
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth")
        if PICTURES:
            self.page.wait_for_timeout(2000)
            self.page.screenshot(path=f"{PICTURES}/{name}.png")


def load_the_register(user, units):
    password = "a long pass phrase"
    user.choose(LANGUAGES[LANGUAGE], "button")
    user.submit("Create", username="admin", password1=password, password2=password)
    user.submit("Save", name="North depot", units=units)
    user.sees(local("What this site needs for its first dates"))
    user.choose("Import a register")
    user.submit("Upload and preview", kind="register", file=SAMPLES / "register.csv")
    user.submit("Import")
    user.sees(WRITTEN["added"])


def complete_the_data(user):
    user.find("TK-3")
    user.sees(local("Measured date: %(day)s.") % {"day": WRITTEN["measured"]})
    user.choose("Complete the data")
    user.picture("complete")
    user.submit("Save the answers", **{"effectiveness_internal-effectiveness": "B"})
    with reading(LANGUAGE):
        one = ngettext("%(counter)s date needs data", "%(counter)s dates need data", 1)
    user.sees(one % {"counter": 1})
    user.choose("Reconcile")
    user.sees(WRITTEN["own"])
    user.picture("reconcile")


def load_the_surveys(user):
    for day in ("2013-06-15", "2026-11-16"):
        user.find("tk-1")
        user.choose("Upload a survey")
        user.submit("Upload and preview", file=SAMPLES / f"floor-{day[:4]}.csv")
        user.picture("preview")
        user.submit("Import", inspected_on=day, effectiveness="B")
        user.sees(WRITTEN["imported"])


def due_year(user):
    user.waits()
    return int(user.page.locator(".answer time").first.get_attribute("datetime")[:4])


def repair(user):
    before = due_year(user)
    user.picture("date")
    user.choose("Floor")
    user.choose("Plan repairs")
    user.submit("What must I repair?", target_years=decimal("10.0"))
    user.picture("repairs")
    user.choose("Record these repairs as done")
    user.submit("Record the repairs", repaired_on="2026-12-01")
    user.choose("Summary")
    assert before < 2030 and due_year(user) >= 2026 + 10


def approve(user):
    user.choose("Policy")
    user.choose("Edit and adopt")
    user.submit("Adopt", allow_self_approval=True)
    user.choose("Certificates")
    user.choose("Add a certificate")
    holder = {"holder": "Tutorial inspector", "kind": "authorised_inspector", "issuer": "API"}
    user.submit("Save", **holder, number="1", valid_from="2025-01-01", expires_on="2099-01-01")
    user.find("TK-1")
    user.choose("Submit for approval")
    user.submit("Submit")
    user.submit("Approve")
    user.choose("Summary")
    expect(user.page.locator(".answer .date")).to_contain_text(local("Approved"))


def test_from_nothing_to_an_evidence_pack(embedded_cold, chromium, tmp_path):
    units, on_a_tablet = ("metric", False) if PICTURES else ("us", True)
    server, user = embedded_cold.serve(), Newcomer(chromium, by_keyboard=on_a_tablet)
    if on_a_tablet:
        chromium.set_viewport_size({"width": 820, "height": 1180})
    chromium.goto(wait_for(lambda: re.search(r"http://\S+", server.output()))[0])
    load_the_register(user, units)
    complete_the_data(user)
    load_the_surveys(user)
    user.sees(decimal("0.315\xa0in" if on_a_tablet else "8.00\xa0mm"))
    repair(user)
    approve(user)

    user.choose("Programme")
    user.choose("Set the limits")
    user.submit("Save and plan", years="15", most_tanks_out="2")
    user.picture("programme")
    user.choose("Adopt")
    user.submit("Adopt", note="Agreed")
    user.sees(local("Adopted"))

    user.choose("Evidence packs")
    user.choose("Make a pack")
    user.submit("Make the pack")
    user.picture("pack")
    with chromium.expect_download() as download:
        chromium.locator("main a[href$='/file/']").first.click()
    download.value.save_as(tmp_path / "pack.zip")
    assert "Verified." in embedded_cold.run("verify", tmp_path / "pack.zip").stdout
