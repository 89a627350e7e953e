"""What a person reads for how a rate or an input came to be known."""

from .engine.messages import message

STATUS_NAMES = {
    "measured": message("status.measured", "measured"),
    "recorded": message("status.recorded", "recorded"),
    "estimated": message("status.estimated", "estimated"),
    "assumed": message("status.assumed", "assumed"),
}


def status_name(status: str | None) -> str:
    return STATUS_NAMES[status] if status else ""
