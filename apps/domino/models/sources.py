from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Count
from django.utils.translation import gettext_lazy as _

from apps.core.fields import Between, choice, measure, optional_measure
from apps.sites.models import Site
from apps.tanks.models import Tank

from .position import POSITION, Placed

MAX_SOURCES_ON_A_TANK = 50
SCATTER = _("Standard deviation over mean.")


class Signature(models.IntegerChoices):
    DETONATION = 1, _("Exponential detonation")
    CLOUD_DEFLAGRATION = 2, _("Vapour cloud deflagration")
    QUICK_DEFLAGRATION = 3, _("Quick deflagration")
    LINEAR_DETONATION = 4, _("Linear detonation")


class Source(Placed):
    site = models.ForeignKey(Site, models.PROTECT, related_name="+")
    name = models.CharField(_("name"), max_length=100)
    frequency_per_year = measure(
        _("times a year"), 1e-12, 1000, help_text=_("From the safety report, such as 1e-4.")
    )
    tank = models.ForeignKey(
        Tank,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        verbose_name=_("only on tank"),
        help_text=_("Empty: it acts on every tank."),
    )
    notes = models.TextField(_("where the figures come from"), max_length=2000, blank=True)

    class Meta:
        abstract = True
        ordering = ["name", "id"]
        constraints = [models.UniqueConstraint(fields=["site", "name"], name="one_%(class)s_name")]

    def __str__(self) -> str:
        return self.name

    def own_faults(self) -> dict[str, Any]:
        raise NotImplementedError

    def clean(self) -> None:
        others = type(self)._base_manager.filter(site=self.site_id).exclude(pk=self.pk)
        faults = self.own_faults() | self.position_faults()
        if others.filter(name__iexact=self.name).exists():
            faults["name"] = _("This site already has one of that name.")
        counts = dict(others.order_by().values_list("tank").annotate(Count("pk")))
        shared = counts.pop(None, 0)
        own = counts.get(self.tank_id, 0) if self.tank_id else max(counts.values(), default=0)
        if self.tank and self.tank.site_id != self.site_id:
            faults["tank"] = _("This site has no such tank.")
        elif shared + own >= MAX_SOURCES_ON_A_TANK:
            faults["tank"] = _("At most %d of these may act on one tank.") % MAX_SOURCES_ON_A_TANK
        if faults:
            raise ValidationError(faults)


class ExplosionSource(Source):
    """The engine's `Explosion` takes the fields of the same names."""

    class Way(models.TextChoices):
        OVERPRESSURE = "overpressure", _("Overpressure and duration at the tank")
        TNT = "tnt", _("Mass of TNT")
        CLOUD = "cloud", _("Vapour cloud")

    NEEDS: dict[str, tuple[str, ...]] = {
        Way.OVERPRESSURE: ("overpressure_kpa", "duration_ms"),
        Way.TNT: ("tnt_kg",),
        Way.CLOUD: ("cloud_m3", "strength"),
    }

    described_by = choice(_("described by"), Way, default=Way.CLOUD)
    overpressure_kpa = optional_measure(_("side-on overpressure"), 0.01, 1000, "kPa")
    duration_ms = optional_measure(_("positive duration (ms)"), 0.1, 10_000)
    tnt_kg = optional_measure(_("TNT on the ground"), 0.001, 1e8, "kg")
    cloud_m3 = optional_measure(_("congested volume"), 0.1, 1e8)
    strength = models.PositiveSmallIntegerField(
        _("multi-energy strength"),
        null=True,
        blank=True,
        validators=[Between(1, 10)],
        help_text=_("From 1, a weak deflagration, to 10, a detonation."),
    )
    signature = models.PositiveSmallIntegerField(
        _("signature"),
        choices=Signature.choices,
        null=True,
        blank=True,
        help_text=_("Empty: a quick deflagration for a cloud, else an exponential detonation."),
    )
    overpressure_cov = measure(_("scatter of overpressure"), 0, 1, default=0.17, help_text=SCATTER)
    duration_cov = measure(_("scatter of duration"), 0, 1, default=0.17)

    class Meta(Source.Meta):
        verbose_name = _("explosion source")

    @property
    def needs_position(self) -> bool:
        return self.described_by != self.Way.OVERPRESSURE

    def own_faults(self) -> dict[str, Any]:
        if self.described_by not in self.NEEDS:
            return {}
        way = {"way": self.get_described_by_display()}
        needed = self.NEEDS[self.described_by] + (POSITION if self.needs_position else ())
        unused = (name for names in self.NEEDS.values() for name in names if name not in needed)
        return self.lacking(needed, _("“%(way)s” needs this.") % way) | {
            name: _("“%(way)s” does not use this. Leave it empty.") % way
            for name in unused
            if getattr(self, name) is not None
        }


class FragmentSource(Source):
    """A steel tube or rod. The engine's `Fragment` takes the fields of the same names."""

    diameter_m = measure(_("diameter"), 0.001, 20, "m")
    length_m = measure(_("length"), 0.001, 100, "m")
    wall_mm = optional_measure(_("wall"), 0.1, 1000, "mm", help_text=_("Empty: a solid rod."))
    speed_m_s = measure(_("speed at impact"), 0.1, 3000, "m/s")
    reach_m = optional_measure(
        _("farthest flight"), 1, 10_000, "m", help_text=_("Empty: it can reach every tank.")
    )
    hit_probability = optional_measure(
        _("chance of striking a tank"),
        1e-9,
        1,
        help_text=_("Empty: the share of all directions in which that tank stands."),
    )
    speed_cov = measure(_("scatter of speed"), 0, 1, default=0.27, help_text=SCATTER)
    size_cov = measure(_("scatter of each size"), 0, 1, default=0.1)

    class Meta(Source.Meta):
        verbose_name = _("fragment")

    @property
    def needs_position(self) -> bool:
        return self.hit_probability is None or self.reach_m is not None

    def own_faults(self) -> dict[str, Any]:
        faults = {}
        if self.needs_position:
            message = _("Give a position; or the chance of striking, with no farthest flight.")
            faults = self.lacking(POSITION, message)
        if self.wall_mm and self.diameter_m and self.wall_mm > 500 * self.diameter_m:
            faults["wall_mm"] = _("This is more than half the diameter.")
        return faults
