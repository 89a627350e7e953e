"""The statuses of SAP PM and Maximo, as the five of a work order."""

import re

from apps.inspections.readers.words.cells import folded

# From the least to the most final. Of several system statuses, the most final counts.
STATUSES = ("created", "scheduled", "in_progress", "completed", "cancelled")

# Each has the codes of one status after the other, in the order above.
SAP_CODES = {
    "en": ("CRTD", "REL PREL", "PCNF", "CNF TECO CLSD", "NCMP DLFL DLT"),
    "it": ("APER", "RIL.", "CONP", "CONF TECO CHIU", "FCAN"),
    "fr": ("CRÉÉ OUV.", "LANC", "CNFP", "CONF TCLO CLOT", "TSUP"),
    "de": ("EROF", "FREI TFRE", "TRÜC", "RÜCK TABG ABGS", "LÖVM LÖKZ"),
    "es": ("ABIE", "LIB.", "NOTP", "NOTI CTEC CERR", "PTBO"),
    "internal": ("I0001", "I0002", "I0010", "I0009 I0045 I0046", "I0013 I0076"),
}
MAXIMO_CODES = ("WAPPR", "APPR WSCH WMATL WPCOND", "INPRG", "COMP CLOSE HISTEDIT", "CAN")
_WORDS = (
    "created|open|new|waiting on approval|waiting for approval|creato|aperto|cree|ouvert|eroffnet"
    "|in attesa di approvazione|en attente d approbation",
    "scheduled|planned|released|approved|waiting to be scheduled|waiting on material"
    "|waiting for material|waiting on plant cond|waiting on plant condition|rilasciato|approvato"
    "|pianificato|programmato|lance|approuve|planifie|programme|freigegeben|genehmigt",
    "in progress|started|partially confirmed|in corso|en cours|in arbeit|in bearbeitung",
    "completed|complete|closed|confirmed|technically completed|completato|chiuso|termine|acheve"
    "|cloture|ferme|abgeschlossen|technisch abgeschlossen",
    "cancelled|canceled|cancel|deleted|annullato|annule|storniert|abgebrochen",
)


def status_key(text: str) -> str:
    """Equal for statuses that differ only in case, accents, dots or spaces."""
    return " ".join(re.findall(r"[^\W_]+", folded(text)))


_BY_SAP_CODE = {
    status_key(code): status
    for language in SAP_CODES.values()
    for status, codes in zip(STATUSES, language, strict=True)
    for code in codes.split()
}
_BY_WHOLE_TEXT = {
    status_key(text): status
    for status, codes, words in zip(STATUSES, MAXIMO_CODES, _WORDS, strict=True)
    for text in (*codes.split(), *words.split("|"))
}


def status_of(text: str) -> str | None:
    """None if it is not known. SAP's other codes, such as PRT or NMAT, say nothing of progress.

    >>> status_of("REL  PCNF PRT  NMAT")
    'in_progress'
    """
    key = status_key(text[:200])
    if key in _BY_WHOLE_TEXT:
        return _BY_WHOLE_TEXT[key]
    codes = key.split()
    # A sentence such as "not rel" is no list of codes.
    if any(len(code) > 5 or code in ("not", "no", "non", "nicht") for code in codes):
        return None
    known = [_BY_SAP_CODE[code] for code in codes if code in _BY_SAP_CODE]
    return max(known, key=STATUSES.index, default=None)
