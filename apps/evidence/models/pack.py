from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.languages.formats import localize
from apps.jobs.models import Job
from apps.sites.models import Record, Site, SiteOwned, StoredFile, User


class EvidencePack(SiteOwned):
    """A site's evidence as it stood at one moment, as a ZIP. Never changed."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="evidence_packs")
    job = models.OneToOneField(Job, models.PROTECT, related_name="+")
    as_of = models.DateField(_("as of"))
    created_at = models.DateTimeField(_("made"), auto_now_add=True)
    file = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    head_sequence = models.PositiveBigIntegerField(_("last change"))
    head_sha256 = models.CharField(_("head of the change log"), max_length=64)

    class Meta:
        verbose_name = _("evidence pack")
        ordering = ["-id"]

    def __str__(self) -> str:
        return _("Evidence pack as of %(day)s") % {"day": localize(self.as_of)}

    def get_absolute_url(self) -> str:
        return reverse("pack-download", args=[self.pk])


class DeletedPack(Record):
    """What is kept of a pack that a manager deleted: enough to recognise a copy of it."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="deleted_packs")
    pack_number = models.PositiveBigIntegerField(_("pack"), help_text="The id that the pack had")
    as_of = models.DateField(_("as of"))
    made_at = models.DateTimeField(_("made"))
    size_bytes = models.PositiveBigIntegerField(_("size"))
    sha256 = models.CharField(_("SHA-256 of the ZIP"), max_length=64)
    head_sequence = models.PositiveBigIntegerField(_("last change"))
    head_sha256 = models.CharField(_("head of the change log"), max_length=64)
    reason = models.CharField(_("reason"), max_length=500)
    deleted_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("deleted by")
    )
    deleted_at = models.DateTimeField(_("deleted"), default=timezone.now)

    class Meta:
        verbose_name = _("deletion of a pack")
        ordering = ["-id"]

    def __str__(self) -> str:
        return _("Deletion of the evidence pack as of %(day)s") % {"day": localize(self.as_of)}
