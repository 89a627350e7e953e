"""What is kept of a person. The API makes little of it."""

from apps.planning.models import Digest
from apps.planning.services.reminders import create_calendar_link, save_digest
from apps.sites.credentials import create_link
from apps.sites.models import Identity, UnsentMail


def settle_in(depot):
    """The auditor reads Italian and signs on through a provider. The secrets are thrown away."""
    auditor, site = depot.user("auditor"), depot.site
    auditor.choose_language("it")
    Identity.objects.create(user=auditor, issuer="https://sign-on.example", subject="simulated-1")
    create_link(depot.user("operator"), issued_by=depot.user("manager"))
    create_calendar_link(auditor, site)
    save_digest(auditor, Digest(site=site, frequency="weekly", address="auditor@example.com"))
    UnsentMail.objects.create(user=auditor, site=site, kind="digest", cause="unreachable")
    auditor.has_unsent_mail = True
    auditor.save(update_fields=["has_unsent_mail"])

    note = {"site": depot.id, "subject": "Simulated retry", "text": "Sent with a key."}
    once = {"content_type": "application/json", "headers": {"Idempotency-Key": "simulated-1"}}
    assert depot.auditor.client.post("/api/v1/audit-notes/", note, **once).status_code == 201
