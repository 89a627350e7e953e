"""The engineer's choices among a tank's mechanisms, as the engine takes them."""

from apps.tanks.models import Tank

from ...engine.assess.mechanisms.terms import MechanismChoices
from ...models import MechanismReview


def choices_of(review: MechanismReview | None, tank: Tank) -> MechanismChoices:
    """A reason that was given for one product does not hold for the next; an addition does."""
    if review is None:
        return MechanismChoices()
    if review.product_id != tank.product_id:
        return MechanismChoices(added=review.added)
    return MechanismChoices(
        added=review.added,
        dropped=review.dropped,
        acid_interval_reason=review.acid_interval_reason or None,
    )


def stored_choices(tank: Tank) -> MechanismChoices:
    return choices_of(MechanismReview.objects.filter(tank=tank).first(), tank)
