from typing import Self

from django.db import models
from django.db.models import Q
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.inspections.models.certificates import Certificate
from apps.sites.models import Record, Role, SiteQuerySet, User
from apps.tanks.models import Tank

from .assessment import Assessment


class ApprovalQuerySet(SiteQuerySet["Approval"]):
    def waiting(self) -> Self:
        return self.filter(state=Approval.State.SUBMITTED)

    def approved(self) -> Self:
        return self.filter(state=Approval.State.APPROVED)


class Approval(Record):
    """One submission of an assessment, and the manager's answer to it."""

    class State(models.TextChoices):
        SUBMITTED = "submitted", _("Waiting")
        APPROVED = "approved", _("Approved")
        RETURNED = "returned", _("Returned")
        LAPSED = "lapsed", _("Lapsed")

    site_path = "tank__site"
    attached_by = Role.ENGINEER

    tank = models.ForeignKey(Tank, models.PROTECT, related_name="approvals")
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="approvals")
    state = choice(_("state"), State, default=State.SUBMITTED, editable=False)

    submitted_by = models.ForeignKey(User, models.PROTECT, editable=False, related_name="+")
    submitted_at = models.DateTimeField(_("submitted"), editable=False)
    note = models.TextField(_("note for the manager"), max_length=2000, blank=True)

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="approvals")
    # Copies, so that a later edit of the certificate or the policy cannot change what was signed.
    inspector = models.CharField(_("authorised inspector"), max_length=100, editable=False)
    certificate_number = models.CharField(_("certificate number"), max_length=60, editable=False)
    certificate_expires_on = models.DateField(_("certificate valid until"), editable=False)
    risk_target_per_year = models.FloatField(_("adopted risk target"), editable=False)
    currency = models.CharField(_("currency"), max_length=3, editable=False)

    decided_by = models.ForeignKey(
        User, models.PROTECT, null=True, editable=False, related_name="+"
    )
    decided_at = models.DateTimeField(_("decided"), null=True, editable=False)
    comment = models.TextField(_("manager's comment"), max_length=2000, blank=True)
    stale_at = models.DateTimeField(_("needs review since"), null=True, editable=False)

    objects = ApprovalQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("approval")
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["tank"], condition=Q(state="submitted"), name="one_submission_waiting"
            )
        ]

    def __str__(self) -> str:
        return _("Approval of assessment %(number)s") % {"number": self.assessment_id}

    def get_absolute_url(self) -> str:
        return reverse("approval", args=[self.pk])

    @property
    def self_approved(self) -> bool:
        return self.state == self.State.APPROVED and self.decided_by_id == self.submitted_by_id

    @property
    def stale_by_upgrade(self) -> bool:
        """Whether it went stale because another version of the methods assessed the tank."""
        if self.stale_at is None:
            return False
        since = Assessment.objects.filter(
            tank=self.tank_id, pk__gte=self.assessment_id, created_at__lte=self.stale_at
        )
        return len(set(since.values_list("method_version", flat=True))) > 1
