from uuid import uuid4

from django.contrib.auth.models import AbstractUser
from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice
from apps.core.units import UnitSystem

from .records import Record


class User(AbstractUser):
    # Anyone can type a colleague's address, so such an address never finds an account at sign-on.
    email_is_self_entered = models.BooleanField(default=False, editable=False)
    # Spares every page a look for `UnsentMail`.
    has_unsent_mail = models.BooleanField(default=False, editable=False)
    # Empty until they choose one. Their browser's language serves meanwhile.
    language = models.CharField(_("language"), max_length=10, blank=True, default="")

    def __str__(self) -> str:
        return self.get_full_name() or self.username

    def choose_language(self, language: str) -> None:
        self.language = language
        self.save(update_fields=["language"])


class Site(Record):
    site_path = ""

    # Tells this site from those of other installations, in calendars and evidence packs.
    uuid = models.UUIDField(default=uuid4, unique=True, editable=False)
    name = models.CharField(_("name"), max_length=100)
    description = models.TextField(_("description"), max_length=2000, blank=True)
    units = choice(_("units"), UnitSystem, default=UnitSystem.METRIC)

    class Meta:
        verbose_name = _("site")
        ordering = ["name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("site", args=[self.pk])
