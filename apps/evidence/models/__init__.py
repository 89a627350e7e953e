from .audit import AuditNote, Document, DocumentKind
from .pack import EvidencePack
from .scorecard import SLOWING, SPEEDING, Factor, FactorScore, ScoreBands, Scorecard

__all__ = [
    "SLOWING",
    "SPEEDING",
    "AuditNote",
    "Document",
    "DocumentKind",
    "EvidencePack",
    "Factor",
    "FactorScore",
    "ScoreBands",
    "Scorecard",
]
