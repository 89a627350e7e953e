from .exposure import DominoSettings, TankExposure
from .results import DominoAssessment, DominoState, FailureMode, Shell
from .sources import ExplosionSource, FragmentSource, Signature, Source

__all__ = [
    "DominoAssessment",
    "DominoSettings",
    "DominoState",
    "ExplosionSource",
    "FailureMode",
    "FragmentSource",
    "Shell",
    "Signature",
    "Source",
    "TankExposure",
]
