"""A person's own reminders of a site. They are no part of its record."""

from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Between, choice
from apps.sites.models import Site, User


class Digest(models.Model):
    class Frequency(models.TextChoices):
        NEVER = "never", _("Never")
        DAILY = "daily", _("Daily")
        WEEKLY = "weekly", _("Weekly")
        MONTHLY = "monthly", _("Monthly")

    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="digests")
    frequency = choice(_("send me a digest"), Frequency, default=Frequency.NEVER)
    address = models.EmailField(
        _("e-mail address"), blank=True, help_text=_("If empty, that of your account is used.")
    )
    days_ahead = models.PositiveSmallIntegerField(
        _("days to look ahead"), default=180, validators=[Between(1, 1825)]
    )
    with_routine = models.BooleanField(_("include routine rounds"), default=False)
    sent_on = models.DateField(null=True, editable=False)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "user"], name="one_digest_a_site")]

    def __str__(self) -> str:
        return f"Digest of {self.site} for {self.user}"

    @property
    def recipient(self) -> str:
        return self.address or self.user.email


class CalendarLink(models.Model):
    """Lets a calendar program read one site's dates. Only the secret's hash is kept."""

    site = models.ForeignKey(Site, models.CASCADE, related_name="+")
    user = models.ForeignKey(User, models.CASCADE, related_name="calendar_links")
    sha256 = models.CharField(max_length=64, unique=True)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["site", "user"], name="one_link_a_site")]

    def __str__(self) -> str:
        return f"Calendar of {self.site} for {self.user}"
