import django_tables2 as tables
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from apps.core.tables import NOWRAP, SentenceColumn, Table, badge

from .models import Job, State

TONES = {State.DONE.value: "green", State.FAILED.value: "red", State.CRASHED.value: "red"}


class JobTable(Table):
    title = tables.Column(linkify=True)
    state = tables.Column()
    message = SentenceColumn()
    created_by = tables.Column(_("By"))
    created_at = tables.DateTimeColumn(attrs=NOWRAP)

    def render_state(self, value: str, record: Job) -> SafeString:
        return badge(value, TONES.get(record.state, "blue"))

    def value_state(self, value: str) -> str:
        return value
