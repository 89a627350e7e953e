"""Shows a tank's damage mechanisms as its records stand, and records their confirmation."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Prefetch, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.core.errors import Conflict
from apps.sites.access import require
from apps.sites.log.write import locked, save_record
from apps.sites.models import Role, Site, User
from apps.tanks.models import Component, ComponentKind, Tank

from ..engine.assess import inputs as engine
from ..engine.assess.mechanisms.catalogue import CATALOGUE
from ..engine.assess.mechanisms.listing import list_mechanisms
from ..engine.assess.mechanisms.proposal import propose
from ..engine.assess.mechanisms.terms import LONGEST_REASON, MECHANISMS, ListedMechanism, Mechanism
from ..engine.assess.policy import Policy
from ..models import MechanismReview
from .gather.mechanisms import choices_of
from .gather.tank import mirror
from .queue import mark_stale


class ReviewState(models.TextChoices):
    PROPOSED = "proposed", lazy("Not confirmed")
    CHANGED = "changed", lazy("Changed since it was confirmed")
    CONFIRMED = "confirmed", lazy("Confirmed")


def review_state(
    review: MechanismReview | None, tank: Tank, proposed: Sequence[str]
) -> ReviewState:
    """Whether the review was of this product and of this proposal."""
    if review is None:
        return ReviewState.PROPOSED
    if review.product_id != tank.product_id or set(review.proposed) != set(proposed):
        return ReviewState.CHANGED
    return ReviewState.CONFIRMED


def with_mechanism_facts(tanks: QuerySet[Tank]) -> QuerySet[Tank]:
    """Loads all that `TankMechanisms` reads, in two queries."""
    courses = Component.objects.in_service().filter(kind=ComponentKind.COURSE)
    related = ("site__policy", "product", "mechanism_review__confirmed_by")
    return tanks.select_related(*related).prefetch_related(
        Prefetch("components", courses, "courses_in_service")
    )


class TankMechanisms:
    """The list of a tank from `with_mechanism_facts`. It needs no readings, and no assessment."""

    def __init__(self, tank: Any) -> None:
        self.tank = tank
        self.review: MechanismReview | None = getattr(tank, "mechanism_review", None)
        self.inputs = engine.TankInputs(
            tank=mirror(engine.TankFacts, tank, entered_on=None),
            product=mirror(engine.Product, tank.product),
            policy=mirror(Policy, tank.site.policy),
            courses=tuple(
                engine.Course(
                    number=course.number,
                    in_service_on=course.in_service_on,
                    nominal_mm=course.nominal_mm,
                )
                for course in tank.courses_in_service
            ),
            mechanisms=choices_of(self.review, tank),
        )
        self.proposed: list[Mechanism] = list(propose(self.inputs))
        self.state = review_state(self.review, tank, self.proposed)

    @classmethod
    def of(cls, tank: Tank) -> "TankMechanisms":
        return cls(with_mechanism_facts(Tank.objects.all()).get(pk=tank.pk))

    @cached_property
    def listed(self) -> tuple[ListedMechanism, ...]:
        return list_mechanisms(self.inputs)

    @property
    def newly_proposed(self) -> list[Mechanism]:
        return [name for name in self.proposed if self.review and name not in self.review.proposed]

    @property
    def no_longer_proposed(self) -> list[Mechanism]:
        then = self.review.proposed if self.review else []
        return [name for name in then if name not in self.proposed]

    @property
    def stamp(self) -> str:
        """What a page showed, so that nobody confirms a list that they did not see."""
        revision = self.review.revision if self.review else 0
        return " ".join(map(str, (self.tank.pk, self.tank.product_id, revision, *self.proposed)))


def _check_choices(
    proposed: Sequence[str], added: Sequence[str], dropped: Mapping[str, str]
) -> None:
    if unknown := {*added, *dropped} - set(MECHANISMS):
        field = "added" if unknown & set(added) else "dropped"
        raise ValidationError({field: _("There is no mechanism %s.") % min(unknown)[:40]})
    for name in MECHANISMS:
        if name not in dropped:
            continue
        if name not in proposed or name in added:
            fault = _("%s cannot be dropped: it is not proposed, or is added too.")
        elif not dropped[name].strip():
            fault = _("Say why %s does not apply.")
        elif len(dropped[name]) > LONGEST_REASON:
            fault = _("The reason for dropping %s is too long.")
        else:
            continue
        raise ValidationError({"dropped": fault % CATALOGUE[name].name})


def _save(
    actor: User,
    current: TankMechanisms,
    added: Sequence[str],
    dropped: Mapping[str, str],
    acid_interval_reason: str,
) -> MechanismReview:
    tank = current.tank
    _check_choices(current.proposed, added, dropped)
    if acid_interval_reason.strip() and "acid_corrosion" not in (*current.proposed, *added):
        fault = _("This tank holds no acid, so that interval does not apply to it.")
        raise ValidationError({"acid_interval_reason": fault})
    review = current.review or MechanismReview(tank=tank)
    review.product = tank.product
    review.proposed = current.proposed
    # One that was added stays so once it is proposed too: the engine's input does not change.
    kept = {*current.inputs.mechanisms.added}
    own = {name for name in added if name in kept or name not in current.proposed}
    review.added = [name for name in MECHANISMS if name in own]
    review.dropped = {name: dropped[name].strip() for name in MECHANISMS if name in dropped}
    review.acid_interval_reason = acid_interval_reason.strip()
    review.confirmed_by = actor
    review.confirmed_on = timezone.localdate()
    save_record(actor, review)
    if choices_of(review, tank) != current.inputs.mechanisms:
        mark_stale(actor, tank)
    return review


def _refuse_unseen(current: TankMechanisms, seen: str) -> None:
    if seen != current.stamp:
        fault = _("The list of %s changed after you opened it, so nothing was saved. Look again.")
        raise Conflict(fault % current.tank.tag)


def confirm_mechanisms(
    actor: User,
    tank: Tank,
    added: Sequence[str] = (),
    dropped: Mapping[str, str] | None = None,
    acid_interval_reason: str = "",
    seen: str | None = None,
) -> MechanismReview:
    """Confirms the proposal with these choices, which replace any earlier ones."""
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        current = TankMechanisms.of(tank)
        if seen is not None:
            _refuse_unseen(current, seen)
        return _save(actor, current, added, dropped or {}, acid_interval_reason)


def confirm_as_listed(actor: User, site: Site, stamps: Mapping[int, str]) -> int:
    """Confirms the lists of these tanks as they stand, all or none. Returns how many."""
    require(actor, site, Role.ENGINEER)
    with locked(site):
        tanks = with_mechanism_facts(site.tanks.filter(pk__in=stamps))
        for current in map(TankMechanisms, tanks):
            _refuse_unseen(current, stamps[current.tank.pk])
            choices = current.inputs.mechanisms
            dropped: dict[str, str] = {
                name: why for name, why in choices.dropped.items() if name in current.proposed
            }
            in_acid = "acid_corrosion" in (*current.proposed, *choices.added)
            reason = choices.acid_interval_reason if in_acid else None
            _save(actor, current, choices.added, dropped, reason or "")
    return len(tanks)
