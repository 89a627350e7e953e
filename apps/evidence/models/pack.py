from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.jobs.models import Job
from apps.sites.models import Site, SiteOwned, StoredFile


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
        return _("Evidence pack as of %(day)s") % {"day": self.as_of}

    def get_absolute_url(self) -> str:
        return reverse("pack-download", args=[self.pk])
