"""Rounds and checklists, made through the services and the grid."""

from datetime import timedelta

from django.utils import timezone

from apps.inspections.models import ChecklistItem, Round, SiteChecklist
from apps.inspections.services.rounds.recording import ItemReport, TankReport, sign_round
from apps.inspections.services.site_checklists import save_item, save_site_checklist


def ago(days):
    return timezone.localdate() - timedelta(days)


def add_checklist(actor, site, name="Cathodic protection", kind="recurring", **settings):
    """With one item, which is measured and must lie from -1200 to -850 mV."""
    if kind == "recurring":
        settings = {"interval": 30, "interval_unit": "days", **settings}
    checklist = save_site_checklist(
        actor, SiteChecklist(site=site, name=name, kind=kind, **settings)
    )
    item = ChecklistItem(checklist=checklist, place="Potential", unit="mV", low=-1200, high=-850)
    return checklist, save_item(actor, item)


def walk(actor, tank, days_ago=0, check=None, **items):
    """A round of one tank. Each item is given as the fields of its report."""
    report = TankReport(tank, items={key: ItemReport(**said) for key, said in items.items()})
    new = Round(site=tank.site, checklist=check, walked_on=ago(days_ago))
    return sign_round(actor, new, [report]).visits.get()


def open_grid(client, site, query=""):
    """Its address, and what a browser would send from it untouched."""
    url = f"/sites/{site.pk}/rounds/add/{query}"
    form = client.get(url).context["form"]
    sent = {"tanks": form.tank_ids, "wording": form.fingerprint, "notes": ""}
    sent |= {"walked_on": ago(0), "walked_by": form.initial["walked_by"]}
    for row in form.rows:
        sent |= {f"{row.prefix}-{name}": "" for name in ("item", "note", "severity")}
        sent |= {f"{row.prefix}-value-{one.key}": "" for one, *_more in row.values()}
        sent[f"{row.prefix}-verdict"] = "failed"
    return url, sent
