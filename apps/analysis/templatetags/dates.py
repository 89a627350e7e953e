"""How a template shows that a date is overdue or needs data."""

from django import template
from django.utils.translation import gettext as _

from apps.core.tables import badge

from ..models import DueDate
from ..open_facts import fact_labels
from ..views.standing import what_would_settle

register = template.Library()
register.simple_tag(what_would_settle)
register.filter(fact_labels)


@register.simple_tag
def due_badge(due: DueDate) -> str:
    """Overdue, needs data, or nothing."""
    if due.overdue:
        return badge(_("Overdue"), "red")
    if due.needs_data:
        return badge(_("Needs data"), "amber" if due.awaiting_data else "secondary")
    return ""
