"""Invented recurring checks, with invented intervals and limits."""

from datetime import timedelta

from django.utils import timezone

from apps.inspections.models import ChecklistItem, Round, SiteChecklist
from apps.inspections.models.site_checklists import ChecklistKind
from apps.inspections.services.rounds.questions import Questionnaire
from apps.inspections.services.rounds.recording import ItemReport, TankReport, sign_round
from apps.inspections.services.site_checklists import STARTERS, save_item, save_site_checklist
from apps.sites.models import Site, User


def _check(actor: User, site: Site, key: str, months: int) -> SiteChecklist:
    starter = STARTERS[key]
    check = SiteChecklist(site=site, kind=ChecklistKind.RECURRING, interval=months)
    check.name, check.applies_to = str(starter.name), starter.applies_to
    return save_site_checklist(actor, check, starter)


def add_rounds(actor: User, site: Site) -> None:
    _check(actor, site, "vents", 6)
    trips = _check(actor, site, "overfill", 12)
    closing = ChecklistItem(checklist=trips, place="Closing time of the inlet valve", unit="s")
    closing.high = 60
    save_item(actor, closing)
    reports = [
        TankReport(tank, items={closing.key: ItemReport(value=38 + tank.pk * 7 % 15)})
        for tank in Questionnaire(site, trips).tanks()
    ]
    day = timezone.localdate() - timedelta(days=340)
    walk = Round(site=site, checklist=trips, walked_on=day, notes="A simulated check.")
    sign_round(actor, walk, [report for report in reports if report.tank.built_on <= day])
