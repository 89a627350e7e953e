"""How pages and reports word the outcome of one of the other checks."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _


class Outcome(NamedTuple):
    label: Any
    tone: str = ""


OUTCOMES = {
    "unfit": Outcome(_("Not fit for service"), "red"),
    "repair": Outcome(_("Needs a repair"), "amber"),
    "assess": Outcome(_("Needs an assessment"), "amber"),
    "needs_data": Outcome(_("Needs data")),
    "repaired": Outcome(_("Repaired")),
    "accepted": Outcome(_("Accepted by the owner")),
    "passes": Outcome(_("Satisfactory"), "green"),
}
