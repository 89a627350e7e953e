"""Queues evidence packs, and deletes old ones."""

from datetime import date

from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.core.fields import not_in_future
from apps.core.languages.formats import localize
from apps.core.languages.reader import ENGLISH, LANGUAGES
from apps.jobs.models import Job
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, Site, User

from ..models import DeletedPack, EvidencePack

HANDLER = "apps.evidence.tasks.make_pack"


def request_pack(
    actor: User, site: Site, as_of: date | None = None, language: str = ENGLISH
) -> Job:
    require(actor, site, Role.AUDITOR)
    today = timezone.localdate()
    try:
        not_in_future(as_of or today)
    except ValidationError as error:
        raise ValidationError({"as_of": error}) from None
    as_of = min(as_of or today, today)
    first = site.changes.order_by("sequence").values_list("recorded_at", flat=True).first()
    if first and as_of < timezone.localdate(first):
        fault = _("This site's records begin on %s. Choose that day or a later one.")
        raise ValidationError({"as_of": fault % localize(timezone.localdate(first))})
    title = message("pack_job.title", "Evidence pack as of {day}", day=as_of)
    arguments = {"as_of": as_of.isoformat()}
    if language != ENGLISH:
        title = joined((title, f"({LANGUAGES[language]})"), " ")
        arguments["language"] = language
    return enqueue(
        site,
        actor,
        title,
        HANDLER,
        arguments,
        subject=":".join(("pack", str(site.pk), *arguments.values())),
        join_queued=True,
        after_earlier=as_of == today,
    )


def delete_pack(actor: User, pack: EvidencePack, reason: str) -> DeletedPack:
    """Frees the ZIP. The change log keeps its hashes, and who deleted it and why."""
    require(actor, pack.site, Role.MANAGER)
    with locked(pack.site):
        if not EvidencePack.objects.filter(pk=pack.pk).exists():
            raise ValidationError(_("This pack has already been deleted."))
        if not pack.job.finished:
            # A second attempt at the job would make the pack anew.
            raise ValidationError(_("This pack is still being made."))
        file = pack.file
        deleted = DeletedPack(
            site=pack.site,
            pack_number=pack.pk,
            as_of=pack.as_of,
            made_at=pack.created_at,
            size_bytes=file.size_bytes,
            sha256=file.sha256,
            head_sequence=pack.head_sequence,
            head_sha256=pack.head_sha256,
            reason=reason.strip(),
            deleted_by=actor,
        )
        save_record(actor, deleted)
        pack.delete()
        file.delete()
        text = message("pack_job.deleted", "The pack was made, and has since been deleted.")
        Job.objects.filter(pk=pack.job_id).update(result_url="", **pack.job.columns_for(text))
    return deleted


def delete_packs_before(actor: User, site: Site, day: date, reason: str) -> list[DeletedPack]:
    """All that were made before that day, or none."""
    require(actor, site, Role.MANAGER)
    with locked(site):
        old = site.evidence_packs.filter(created_at__date__lt=day).select_related("file", "job")
        if not old:
            raise ValidationError({"made_before": _("No pack was made before that day.")})
        return [delete_pack(actor, pack, reason) for pack in old.order_by("pk")]
