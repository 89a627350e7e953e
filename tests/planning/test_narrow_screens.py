from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from apps.planning.views.matrix import matrix_context
from tests.builders import run_jobs

# The labels that leave their cell, or lie on another label.
OVERPRINTED = """() => {
  const boxes = [...document.querySelectorAll(".matrix :is(td a, small)")]
    .filter((label) => !label.closest("caption"))
    .map((label) => {
      const range = document.createRange();
      range.selectNodeContents(label);
      const cell = label.closest("td, th").getBoundingClientRect();
      return { text: label.textContent, ink: range.getBoundingClientRect(), cell };
    });
  const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
    && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1;
  return boxes.filter(({ ink, cell }) => ink.left < cell.left - 1 || ink.right > cell.right + 1
    || boxes.some((other) => other.ink !== ink && meet(ink, other.ink))).map(({ text }) => text);
}"""
WIDEST = """() => Math.max(document.documentElement.scrollWidth,
  ...[...document.querySelectorAll("table")].map((table) => table.getBoundingClientRect().right))"""


def test_a_crowded_matrix_and_wide_tables_fit_a_phone(browse, auditor, site, tank):
    run_jobs()
    context = matrix_context(site, timezone.localdate())
    context["matrix_rows"] = [
        (row, span, [(cell, 200, 188) for cell, _count, _over in cells])
        for row, span, cells in context["matrix_rows"]
    ]
    crowded = render_to_string("planning/matrix_grid.html", context | {"site": site})
    page = browse(auditor, reverse("matrix", args=[site.pk]))
    page.locator(".matrix-frame").evaluate("(frame, html) => frame.outerHTML = html", crowded)
    for width in (1366, 390):
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(OVERPRINTED) == []

    origin = page.evaluate("location.origin")
    # One table from the shared template, and one that is written by hand.
    for route, pk in (("schedule", site.pk), ("tank-floor", tank.pk)):
        page.goto(origin + reverse(route, args=[pk]))
        assert page.locator("table.stacks").count() and page.evaluate(WIDEST) <= 390
