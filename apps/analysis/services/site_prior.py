from apps.tanks.models import Tank

from ..engine.assess.inputs import SimilarTank


def stored_similar_tanks(tank: Tank) -> tuple[SimilarTank, ...]:
    return ()
