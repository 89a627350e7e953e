"""What is to be copied from one site to another, and how."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from typing import Any

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined
from apps.sites.models import LONGEST_INTERVAL_FIELDS, Record, Site, User

LEAST_RATE, GREATEST_RATE = 1e-6, 1e6


class Part(models.TextChoices):
    POLICY = "policy", _("Policy: methods, targets, longest intervals and prices")
    CONDITIONS = (
        "conditions",
        _("Local conditions: climate, wind, spills, leak detection, people and fire protection"),
    )
    PRODUCTS = "products", _("Products")
    COSTS = "costs", _("Cost table, and the usual cost and length of an outage")
    CHECKLISTS = "checklists", _("Checklists and recurring checks")


USUAL_PARTS = [part for part in Part.values if part != Part.CONDITIONS]


class Sums(models.TextChoices):
    """What becomes of money where the two currencies differ."""

    LEAVE = "leave", _("Leave the sums out")
    CONVERT = "convert", _("Convert them at my rate")
    TAKE_CURRENCY = "take_currency", _("Give this site the other's currency")


def is_empty(value: Any) -> bool:
    return value is None or value == ""


def labels_of(record: Record, names: Iterable[str]) -> str:
    columns: list[Any] = [record._meta.get_field(name) for name in names]
    return joined(str(column.verbose_name) for column in columns)


@dataclass
class Copy:
    actor: User
    source: Site
    target: Site
    parts: Collection[str]
    # Whether products and costs that were entered at the target give way.
    replace: bool = False
    sums: str = ""
    # The target's currency for one unit of the source's.
    rate: float | None = None
    # What was left as it is, and why.
    notes: list[str] = field(default_factory=list)

    def money(self, amount: float | None) -> float | None:
        """In the target's currency. None if it is to be left out."""
        if amount is None or self.sums == Sums.LEAVE:
            return None
        if self.sums != Sums.CONVERT:
            return amount
        assert self.rate is not None
        return float(f"{amount * self.rate:.8g}")

    def fill(self, own: Record, values: dict[str, Any], assumed: Collection[str] = ()) -> list[str]:
        """Sets what is empty or only assumed, or all with `replace`. Returns the names taken."""
        taken, kept = [], []
        for name, value in values.items():
            held = getattr(own, name)
            if is_empty(value):
                continue
            if self.replace or is_empty(held) or name in assumed or held == value:
                setattr(own, name, value)
                taken.append(name)
            else:
                kept.append(name)
        if kept:
            text = gettext("%(record)s: this site's own values differ, and are kept (%(which)s).")
            self.notes.append(text % {"record": own, "which": labels_of(own, kept)})
        return taken

    def longest_intervals(self, other: Any, own: Any) -> None:
        """Those of another permit or rule than the source's hold here, and always stay."""
        if not other.longest_interval_source:
            return
        if own.longest_interval_source in ("", other.longest_interval_source):
            for name in LONGEST_INTERVAL_FIELDS:
                if not is_empty(value := getattr(other, name)):
                    setattr(own, name, value)
        else:
            text = gettext("%(record)s: the longest intervals of %(rule)s are kept.")
            self.notes.append(text % {"record": own, "rule": own.longest_interval_source})
