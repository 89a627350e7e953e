from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.sites.models import Record, User
from apps.tanks.models import Product, Tank


class MechanismReview(Record):
    """The engineer's confirmation of a tank's damage mechanisms.

    Its service has the tank assessed again only if the choices change, so that confirming the
    proposal leaves an approval alone.
    """

    site_path = "tank__site"

    tank = models.OneToOneField(Tank, models.PROTECT, related_name="mechanism_review")
    product = models.ForeignKey(Product, models.PROTECT, related_name="+")
    proposed = models.JSONField(_("proposed then"), default=list, blank=True)
    added = models.JSONField(_("added"), default=list, blank=True)
    dropped = models.JSONField(_("dropped, with reasons"), default=dict, blank=True)
    acid_interval_reason = models.TextField(
        _("why EEMUA's interval for acid need not apply"), max_length=500, blank=True
    )
    confirmed_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("confirmed by")
    )
    confirmed_on = models.DateField(_("confirmed on"))

    class Meta:
        verbose_name = _("list of damage mechanisms")

    def __str__(self) -> str:
        return _("Damage mechanisms of %s") % self.tank.tag
