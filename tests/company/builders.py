import csv
import io

from apps.inspections.models import ChecklistItem, Finding, SiteChecklist
from apps.inspections.services.findings import save_finding
from apps.inspections.services.site_checklists import save_item, save_site_checklist
from apps.sites.models import Policy, Site
from apps.sites.services import found_site


def add_site(manager, name, units="metric", **policy):
    return found_site(manager, Site(name=name, units=units), Policy(**policy))


def raise_finding(actor, tank, severity, location="Stairs", **facts):
    finding = Finding(tank=tank, severity=severity, location=location, description="Worn", **facts)
    return save_finding(actor, finding)


def add_check(actor, site, **facts):
    vents = SiteChecklist(site=site, name="Vents", kind="recurring", interval=6, **facts)
    save_item(actor, ChecklistItem(checklist=save_site_checklist(actor, vents), place="Valve"))


def exported(client, path):
    """The rows of a page's CSV export, by header."""
    content = client.get(f"{path}{'&' if '?' in path else '?'}export=csv").content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
