"""Words for a roof and for a status. A pattern matches a whole cell, and earlier ones win."""

from ..first import columns as first

_FIXED = r"\b(fixed|cone|conical|domed?|geodesic|fisso|conico|cupola|fixe|fest\w*|fijo|domo)\b"
_DECK = r"(float|galleg|\bgall\b|flott|flotante|schwimm|\bflt\b|\be?fr\b|pontoon)"
_INSIDE = r"\b(int|inter[ni]\w*|inner\w*|innen\w*|inside|covered|coperto|couvert|cubierto)\b"
_WITHOUT = r"\b(no|not|non|without|w/o|senza|sans|ohne|sin)\b"
ROOF_TYPES = {
    "internal_floating": rf"(?!.*{_WITHOUT})(?:{first.ROOF_TYPES['internal_floating']}"
    rf"|(?=.*{_DECK}).*({_INSIDE}|{_FIXED}).*|.*\b(i\.?f\.?r|cfrt?|tfg)\b.*"
    r"|.*(schwimmdecke|innenschwimm|\becran|\bschermo|\bmembrana|\bpantalla).*)",
    "floating": rf"(?!.*{_WITHOUT})(?:{first.ROOF_TYPES['floating']}|e\.?f\.?r|tge|t\.g|sd|tfl"
    rf"|.*{_DECK}.*)",
    "fixed": rf"{first.ROOF_TYPES['fixed']}|{_FIXED}.*{_WITHOUT}.*|{_FIXED}|t\.f|fd|cr|dome roof"
    r"|(?!.*schwimm).*\b(kegel|kuppel|gewolbe|conique|bombe|conica|fija)\w*.*",
    "open": first.ROOF_TYPES["open"],
}
_OUT = (
    r"out[ -]of[ -](service|use|operation)|not in (service|use)|oos|fuori (servizio|esercizio|uso)"
    r"|hors (service|d.usage|exploitation)|ausser betrieb|fuera de (servicio|uso|operacion)"
)
_SHUT = rf"({_OUT}|closed|shut down|chiuso|ferme|arret\w*|stillgelegt|cerrado|baja)"
_FOR_GOOD = r"\b(perm\b|permanent|definitiv|definitif|endgultig|dauerhaft)"
_FOR_NOW = r"\b(temp\b|tempor|provvisori|provisoire|vorubergehend|zeitweise)"
STATUSES = {
    "open": rf"{first.STATUSES['open']}|{_OUT}|(?=.*{_FOR_NOW}).*{_SHUT}.*"
    r"|(under|in|en) (repair|maintenance|manutenzione|reparation|wartung|revision|mantenimiento)",
    "retired": rf"{first.STATUSES['retired']}|(?=.*{_FOR_GOOD}).*{_SHUT}.*"
    r"|(closed|abandoned|removed|filled) (in[ -]place|from (site|ground))|abandoned|dismantled"
    r"|scrapped|dismessa|demolita|smantellat[oa]|rimoss[oa]|abbandonat[oa]|radiato|demolie"
    r"|abandonnee?|demantelee?|desaffectee?|abgerissen|abgebaut|zuruckgebaut|ruckgebaut|demontiert"
    r"|abandonad[oa]|demolid[oa]|(dado )?de baja",
    "in_service": rf"((currently|attualmente|actuellement|derzeit|actualmente) )?"
    rf"({first.STATUSES['in_service']}|in (uso|funzione|nutzung)|en (uso|operacion|exploitation)"
    r"|attiva|actif|aktiv|activa|operativ[oa]|exploite|i/s|in svc)",
}
