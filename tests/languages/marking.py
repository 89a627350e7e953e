import gettext

from django.utils.translation import trans_real

from apps.core.languages import wording


class Marking(gettext.NullTranslations):
    """Stands in for a catalogue, so that no test depends on a translator's words."""

    def pgettext(self, context, message):
        return f"‹{message}›"


def mark_italian(monkeypatch):
    """Italian is the English between two marks."""
    italian = trans_real.translation("it")
    monkeypatch.setattr(italian, "gettext", lambda text: f"‹{text.rpartition(chr(4))[2]}›")
    monkeypatch.setattr(
        italian, "ngettext", lambda one, many, count: f"‹{one if count == 1 else many}›"
    )
    monkeypatch.setattr(wording, "sentence_catalogue", lambda language: Marking())
