"""The four duties on ageing under Directive 2012/18/EU, which head the site's report."""

from collections.abc import Sequence
from typing import Any

from django.db import models
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.core.numbers import rounded

from ...pack.snapshot import Snapshot
from ..document import Cell, Column, Report
from .rows import Tally

MOST_TANKS_RANKED = 30


class Duty(models.IntegerChoices):
    """Numbered as the report's chapters are."""

    RISK = 1, lazy("Monitor and control the risks of ageing and corrosion")
    INVENTORY = 2, lazy("Keep an inventory of the equipment")
    STRATEGY = 3, lazy("Have a strategy and method to monitor its condition")
    FOLLOW_UP = 4, lazy("Follow up, and take countermeasures")


def _answers(snapshot: Snapshot, tally: Tally) -> dict[Duty, str]:
    values = tally.counts.copy()
    values["tanks"] = len(snapshot.active_ids)
    texts = {
        Duty.RISK: _("Risk ranking. Over the target: %(over_target)d; no figure: %(no_risk)d."),
        Duty.INVENTORY: _("Register. Tanks in use: %(tanks)d; not assessed: %(not_assessed)d."),
        Duty.STRATEGY: _(
            "Inspection plan. Overdue: %(overdue)d; tanks not approved: %(unapproved)d."
        ),
        Duty.FOLLOW_UP: _("Open actions: %(open_actions)d; overdue: %(late_actions)d."),
    }
    return {duty: text % values for duty, text in texts.items()}


def add_duties(report: Report, snapshot: Snapshot, tally: Tally) -> None:
    report.heading(_("The four duties, each with its chapter"), 3)
    report.table(
        [Column(" ", 0.3), Column(_("Duty"), 5), Column(_("Evidence"), 5)],
        [
            (duty.value, Cell(duty.label, strong=True), answer)
            for duty, answer in _answers(snapshot, tally).items()
        ],
    )
    report.note(
        _(
            "Directive 2012/18/EU, Annex III(b)(iii), summarised from Italy's D.Lgs. 105/2015, "
            "Allegato 3. This report covers atmospheric storage tanks only, and does not itself "
            "show that a duty is met."
        )
    )


def add_ranking(report: Report, snapshot: Snapshot, tally: Tally) -> None:
    report.heading(_("Risk ranking"), 2)
    target = snapshot.policy.risk_target_per_year
    ranked = sorted(tally.risks, key=lambda each: -each[0].per_year)[:MOST_TANKS_RANKED]
    if len(ranked) < len(tally.risks):
        text = _("The %(count)d tanks of highest risk. The register gives every tank's.")
        report.paragraph(text % {"count": len(ranked)}, leads=True)
    columns = [
        Column(_("Rank"), 0.6),
        Column(_("Tank"), 1.2),
        Column(_("Product"), 3),
        Column(_("Cell"), 0.6),
        Column(_("Internal inspection due"), 2),
        Column(_("Risk a year (%s)") % snapshot.policy.currency, 1.8, right=True),
    ]
    rows = []
    for rank, (risk, tag, product, due) in enumerate(ranked, 1):
        figure = rounded(risk.per_year)
        judged = Cell(figure, _("over target"), "red") if risk.per_year > target else figure
        rows.append((rank, Cell(tag, strong=True), product, risk.cell, due, judged))
    report.table(columns, rows, _("No tank has a risk figure."))


def add_open_actions(report: Report, actions: Sequence[Sequence[Any]]) -> None:
    """Each is the cells of a tank, an action and its date."""
    report.heading(_("Open actions"), 2)
    text = _("Overdue inspections, open findings and mitigations under way, the earliest first.")
    report.paragraph(text, leads=True)
    report.table(
        [Column(_("Tank")), Column(_("Action"), 7), Column(_("Due"), 1.3)],
        [
            (Cell(tank.text, strong=True), what, due)
            for tank, what, due in sorted(actions, key=lambda action: action[2].text)
        ],
        _("None is open."),
    )
