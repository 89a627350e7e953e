"""The headers of a list of orders: field names, and labels in the languages of their users."""

import re

from apps.inspections.readers.words.cells import Cell, Row, folded, text_of

# Where a list has several of one role, the earlier name here is preferred.
_HEADERS = {
    "number": "aufnr|wonum|order|work order|order number|order no|order nr|work order number"
    "|work order no|wo|wo number|wo no|wo num|maintenance order|pm order|orderid|ordine"
    "|ordine di lavoro|ordine di manutenzione|odl|odm|numero ordine|n ordine|ordre|intervention"
    "|ordre de travail|bon de travail|ot|n ordre|numero d ordre|auftrag|arbeitsauftrag"
    "|auftragsnummer|orden|orden de trabajo|number",
    "status": "sttxt|system status|sys status|syst status|system stat|stato sistema|stato sist"
    "|stato di sistema|st sist|statut systeme|statut syst|stat syst|status del sistema"
    "|status sistema|stat sist|estado del sistema|status|order status|wo status|work order status"
    "|stato|statut|etat|estado",
    "equipment": "equnr|assetnum|equipment|equipment number|equipment no|equip|asset|asset number"
    "|asset no|attrezzatura|apparecchiatura|equipement|actif|equipo|activo|anlage|bene"
    "|technical object",
    "location": "tplnr|functional location|functional loc|funct location|func location|func loc"
    "|funct loc|functional locat|floc|sede tecnica|sede tecn|poste technique|poste techn"
    "|technischer platz|techn platz|ubicacion tecnica|ubicac tecnica|location|ubicazione"
    "|collocazione|emplacement|standort|ubicacion",
    "tag": "tank|tag|tank tag|tank no|serbatoio|reservoir|bac",
    "text": "ktext|short text|order description|testo breve|texte court|kurztext|texto breve"
    "|description|descrizione|designation|beschreibung|descripcion|summary|text",
    "kind": "kind|inspection|inspection kind|inspection type|work|lavoro|travaux",
    "start": "planned on|planned|planned date|planned start|pianificata|data pianificata|planifie"
    "|date planifiee|gstrp|basic start date|bas start date"
    "|basic start|bsc start|data inizio cardine|data in cardine|inizio cardine|in card"
    "|in cardine|inizio card|data inizio card"
    "|date de debut au plus tot|debut au plus tot|date debut plf|debut plf|date de debut planifiee"
    "|eckstarttermin|eckstart|fecha de inicio extrema|fecha inicio extrema|fe inic extrema"
    "|inic extr|schedstart|gstrs|scheduled start|sched start|inizio pianificato|inizio programmato"
    "|debut planifie|debut prevu|geplanter start|targstartdate|target start|target start date"
    "|inizio previsto|debut cible|start date|start|data inizio|date de debut|date debut",
    "finish": "gltrp|basic finish date|basic fin date|basic finish|basic fin|data fine cardine"
    "|fine cardine|date de fin au plus tard|eckendtermin|eckende|fecha de fin extrema|schedfinish"
    "|scheduled finish|targcompdate|target finish|finish date|data fine|date de fin",
}


def _key(cell: Cell) -> str:
    """Maximo's reports put the table before a field's name, and SAP's the structure."""
    text = re.sub(r"^(?:workorder\.|spi:|caufvd?-|aufk-)", "", folded(text_of(cell)[:80]))
    return re.sub(r"[^a-z0-9]", "", text.replace("\N{MASCULINE ORDINAL INDICATOR}", ""))


_ROLES = {
    _key(name): (role, rank)
    for role, names in _HEADERS.items()
    for rank, name in enumerate(names.split("|"))
}
ROLES = tuple(_HEADERS)


def columns_of(header: Row) -> dict[str, list[int]]:
    """By role, its columns, the preferred one first."""
    found = sorted((_ROLES[key], at) for at, key in enumerate(map(_key, header)) if key in _ROLES)
    columns: dict[str, list[int]] = {}
    for (role, _rank), at in found:
        columns.setdefault(role, []).append(at)
    return columns


def header_merit(row: Row) -> int:
    """The number of known roles. A title such as "Order" is no header, so one is too few."""
    roles = len(columns_of(row))
    return roles if roles > 1 else 0
