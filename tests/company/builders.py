import csv
import io

from apps.inspections.models import Finding
from apps.inspections.services.findings import save_finding
from apps.sites.models import Policy, Site
from apps.sites.services import found_site


def add_site(manager, name, units="metric", **policy):
    return found_site(manager, Site(name=name, units=units), Policy(**policy))


def raise_finding(actor, tank, severity, location="Stairs", **facts):
    finding = Finding(tank=tank, severity=severity, location=location, description="Worn", **facts)
    return save_finding(actor, finding)


def exported(client, path):
    """The rows of a page's CSV export, by header."""
    content = client.get(f"{path}{'&' if '?' in path else '?'}export=csv").content
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"))))
