from datetime import date
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Exists, F, OuterRef, Q, Value
from django.db.models.functions import Lower
from django.db.models.lookups import Exact
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.core.fields import choice
from apps.sites.models import Record, Role, Site, SiteQuerySet, User

from .inspection import Inspection, InspectionKind, InspectionQuerySet


def _same_text(field: str, text: Any) -> Q:
    # Between two columns, SQLite's `iexact` would take % and _ for wildcards.
    return Q(Exact(Lower(field), Lower(text)))


class CertificateQuerySet(SiteQuerySet["Certificate"]):
    def valid_on(self, day: Any) -> Self:
        return self.filter(valid_from__lte=day, expires_on__gte=day)

    def not_covered_on(self, day: Any) -> Self:
        """Those for which neither they nor a renewal were valid on the day."""
        renewals = Certificate.objects.valid_on(day).filter(
            _same_text("holder", OuterRef("holder")),
            _same_text("scope", OuterRef("scope")),
            site=OuterRef("site"),
            kind=OuterRef("kind"),
        )
        return self.filter(~Exists(renewals))

    def lapsed_at(self, inspection: Inspection) -> Self:
        """Those under which the inspection was made, and that were not valid on its day."""
        day = inspection.inspected_on
        used = Q(pk__in=inspection.crew.values("certificate"))
        if inspection.kind != InspectionKind.ROUTINE:
            used |= _expired_inspector(Value(inspection.inspector), day)
        return self.filter(used, site=inspection.tank.site_id).not_covered_on(day)


class Certificate(Record):
    """A renewal is a new certificate with the same holder, kind and scope."""

    class Kind(models.TextChoices):
        INSPECTOR = "authorised_inspector", _("Authorised inspector")
        EXAMINER = "ndt_examiner", _("NDT examiner")
        OTHER = "other", _("Other")

    attached_by = Role.ENGINEER

    site = models.ForeignKey(Site, models.PROTECT, related_name="certificates")
    holder = models.CharField(_("holder"), max_length=100)
    user = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("holder's account"),
        help_text=_("If the holder is a member of this site."),
    )
    kind = choice(_("kind"), Kind)
    scope = models.CharField(
        _("method and level"),
        max_length=100,
        blank=True,
        help_text=_("For an examiner, such as UT level II."),
    )
    number = models.CharField(_("number"), max_length=60)
    issuer = models.CharField(_("issuer"), max_length=100)
    valid_from = models.DateField(_("valid from"))
    expires_on = models.DateField(_("valid until"), help_text=_("Its last valid day."))

    objects = CertificateQuerySet.as_manager()  # type: ignore[misc]

    class Meta:
        verbose_name = _("certificate")
        ordering = ["holder", "-expires_on", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(expires_on__gte=F("valid_from")), name="certificate_ends_after_start"
            )
        ]

    def __str__(self) -> str:
        parts = (self.holder, self.get_kind_display(), self.scope, self.number)
        return joined(filter(None, parts))

    def get_absolute_url(self) -> str:
        return reverse("certificate", args=[self.pk])

    def valid_on(self, day: date) -> bool:
        return self.valid_from <= day <= self.expires_on

    def clean(self) -> None:
        self.holder, self.scope = " ".join(self.holder.split()), " ".join(self.scope.split())
        faults: dict[str, Any] = {}
        if self.valid_from and self.expires_on and self.expires_on < self.valid_from:
            faults["expires_on"] = _("That is before it became valid.")
        # A holder who has since left the site stays on the certificate.
        kept = Certificate.objects.filter(pk=self.pk, user=self.user_id)
        if self.user and not (self.user.memberships.filter(site=self.site_id) or kept):
            faults["user"] = _("This site has no such member.")
        if faults:
            raise ValidationError(faults)


class CrewMember(Record):
    """An inspector or examiner who took part in an inspection, under one certificate."""

    site_path = "inspection__tank__site"

    inspection = models.ForeignKey(Inspection, models.PROTECT, related_name="crew")
    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="uses")

    class Meta:
        verbose_name = _("inspector or examiner")
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(fields=["inspection", "certificate"], name="once_in_a_crew")
        ]

    def __str__(self) -> str:
        return str(self.certificate)

    @property
    def owning_tank_id(self) -> int | None:
        return self.inspection.tank_id

    def clean(self) -> None:
        if self.certificate.site_id != self.inspection.tank.site_id:
            raise ValidationError(_("This site has no such certificate."))


def _expired_inspector(name: Any, day: Any) -> Q:
    return _same_text("holder", name) & Q(kind=Certificate.Kind.INSPECTOR, expires_on__lt=day)


def inspections_under_lapsed_certificate(site: Site) -> InspectionQuerySet:
    """The site's recorded inspections for which `lapsed_at` finds a certificate."""
    day = OuterRef("inspected_on")
    lapsed = Certificate.objects.filter(site=site).not_covered_on(OuterRef(day))
    in_crew = Exists(lapsed.filter(uses__inspection=OuterRef("pk")))
    by_name = Exists(lapsed.filter(_expired_inspector(OuterRef("inspector"), day)))
    recorded = Inspection.objects.published().filter(tank__in=site.tanks.all())
    return recorded.filter(in_crew | (by_name & ~Q(kind=InspectionKind.ROUTINE)))
