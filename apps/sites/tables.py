import django_tables2 as tables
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
    edit = ActionColumn("member-edit")
