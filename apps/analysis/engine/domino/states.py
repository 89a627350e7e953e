"""The states of a shell that a tank's records give."""

from ..messages import message

BUILT: str = message("domino.as_built", "As built")
MEASURED: str = message("domino.as_measured", "As measured")
FORECAST: str = message("domino.at_next_inspection", "At next inspection")
_RECORDED = {name: name for name in (BUILT, MEASURED, FORECAST)}


def state_name(name: str) -> str:
    """An input holds a state's name as plain text. These three become messages again."""
    return _RECORDED.get(name, name)
