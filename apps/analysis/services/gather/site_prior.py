"""Reads the prior that was stored for a tank. `build_prior` makes it."""

from apps.tanks.models import Tank

from ...engine.assess.inputs import SimilarTank
from ...models.forecast import SitePrior


def stored_similar_tanks(tank: Tank) -> tuple[SimilarTank, ...]:
    stored = SitePrior.objects.filter(tank=tank).values_list("similar_tanks", flat=True).first()
    return tuple(
        SimilarTank(tag=each["tag"], zone=each["zone"], summary=each["summary"])
        for each in stored or ()
    )
