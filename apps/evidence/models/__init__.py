from .audit import AuditNote, Document, DocumentKind
from .pack import DeletedPack, EvidencePack
from .scorecard import SLOWING, SPEEDING, Factor, FactorScore, ScoreBands, Scorecard

__all__ = [
    "SLOWING",
    "SPEEDING",
    "AuditNote",
    "DeletedPack",
    "Document",
    "DocumentKind",
    "EvidencePack",
    "Factor",
    "FactorScore",
    "ScoreBands",
    "Scorecard",
]
