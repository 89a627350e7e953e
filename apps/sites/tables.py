from typing import Any

import django_tables2 as tables
from django.conf import settings
from django.utils.translation import gettext_lazy as _

from apps.core.tables import ActionColumn, Table


class SiteTable(Table):
    name = tables.Column(linkify=True)
    units = tables.Column()
    description = tables.Column()


class MemberTable(Table):
    user = tables.Column(_("User name"), accessor="user__username")
    email = tables.Column(_("E-mail"), accessor="user__email")
    role = tables.Column()
    link = ActionColumn("member-link", _("New link"))
    edit = ActionColumn("member-edit")

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "link" in self.columns:
            self.columns["link"].column.verbose_name = _("Sign-in link")
            self.columns["link"].column.visible = not settings.OIDC_ONLY
