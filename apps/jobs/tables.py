from functools import cached_property

import django_tables2 as tables
from django.utils.safestring import SafeString
from django.utils.translation import gettext_lazy as _

from apps.core.tables import NOWRAP, RIGHT, SentenceColumn, Table, badge

from .models import Job, State
from .wording import Places, state_label

TONES = {State.DONE.value: "green", State.FAILED.value: "red", State.CRASHED.value: "red"}


class JobTable(Table):
    title = tables.Column(linkify=True)
    state = tables.Column()
    place = tables.Column(_("Place in queue"), accessor="pk", orderable=False, attrs=RIGHT)
    message = SentenceColumn()
    created_by = tables.Column(_("By"), empty_values=())
    created_at = tables.DateTimeColumn(attrs=NOWRAP)

    @cached_property
    def places(self) -> Places:
        return Places()

    def render_state(self, record: Job) -> SafeString:
        tone = "secondary" if record.cancelled else TONES.get(record.state, "blue")
        return badge(state_label(record), tone)

    def value_state(self, record: Job) -> str:
        return state_label(record)

    def render_place(self, record: Job) -> int | str:
        return self.places.of(record) or ""

    def render_created_by(self, record: Job) -> str:
        return str(_("Automatic") if record.automatic else record.created_by or "")
