"""Tells from a finding's words, in five languages, whether it speaks of a leaking floor."""

import re
import unicodedata

_FLOOR = (
    r"floors?|bottoms?|annular|sketch plates?|critical zone|sumps?|corner weld|chime|tell.?tales?"
    r"|base of the tank|tank base|under(neath)? the tank|leak detection"
    r"|fondo|trincarino|anello anulare|pozzetto|fond|puisard|\w*boden\w*|sumpf|sumidero"
)
# These have a bottom, or stand near the floor, but are no part of it.
_ELSEWHERE = (
    r"roofs?|decks?|pontoons?|courses?|strakes?|nozzles?|valves?|flanges?|manways?|gaskets?"
    r"|pipes?|piping|coils?|pumps?|mixers?|seals?|bunds?|dikes?"
    r"|tetto|virola|bocchello|valvola|flangia|toit|virole|vanne|bride|\w*dach|stutzen|ventil"
    r"|flansch|techo|valvula|brida"
)
_LEAK = (
    r"leak(s|ed|ing|age)?|weep(s|ing)?|seep(s|ing|age)?|holed?|holes|pinholes?|perforat\w+"
    r"|through.(wall|thickness)|(corroded|rusted|cracked|cracks?|pitted) (right )?through"
    r"|through.cracks?|(product|oil|fuel) (is |was )?(found|seen|showing|coming|escaping|at|in)"
    r"|perdit[ae](?! di (spessore|metallo|materiale))|trafilament[oi]|for[oi]|forat\w+|passant[ei]"
    r"|fuites?|suintements?|percee?s?|percements?|trous?|traversante?s?"
    r"|leck\w*|undicht\w*|loch|locher|durchrost\w+|durchgerostet|fugas?|agujeros?|perforad\w+"
)
_NOT_A_LEAK = (
    r"(leak|leakage|leck\w*).(detect\w+|test\w*|monitor\w*|tight\w*|check\w*)"
    r"|(tell.?tale|weep|bolt|drain|test) holes?"
)
# A denial or a fear covers the rest of its clause: "no holes or leaks", "may leak".
_DENIED = (
    r"(no|not|without|never|nearly|almost|risk of|may|might|could|will|would|before|prevent|avoid"
    r"|non|nessun\w?|senza|assenza|rischio|pas|aucune?|sans|absence|risque"
    r"|kein\w*|nicht|ohne|sin|ningun\w?|riesgo)\b.*"
)
_CLAUSE_END = r"[.;:,!\n]|\b(?:but|ma|mais|aber|pero)\b"


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def _has(pattern: str, text: str) -> bool:
    return re.search(rf"\b({pattern})\b", text) is not None


def names_floor(text: str) -> bool:
    """Whether it names a part of the floor, and nothing else that could be meant."""
    return _has(_FLOOR, _plain(text)) and not _has(_ELSEWHERE, _plain(text))


def tells_of_floor_leak(location: str, description: str) -> bool:
    """Whether the words put a leak or a hole in the floor. A person's own answer overrules it.

    >>> tells_of_floor_leak("Floor", "Plate 12 is holed near the sump.")
    True
    >>> tells_of_floor_leak("Floor", "Deep pitting, but no holes or leaks.")
    False
    """
    place = _plain(location)
    on_floor = names_floor(location)
    for clause in re.split(_CLAUSE_END, f"{place}\n{_plain(description)}"):
        stated = re.sub(rf"\b({_NOT_A_LEAK}|{_DENIED})", "", clause)
        if not _has(_LEAK, stated):
            continue
        if on_floor or (_has(_FLOOR, clause) and names_floor(f"{place} {clause}")):
            return True
    return False
