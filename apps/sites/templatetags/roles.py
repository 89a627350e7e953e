from typing import Any

from django import template
from django.urls import reverse

from ..access import RANK, role_of
from ..attachments import attachments_of, withdrawn_from
from ..credentials import NEEDS_PASSWORD
from ..mail import unsent_to
from ..models import Record, Site, UnsentMail

register = template.Library()


@register.simple_tag
def roles(user: Any, site: Site | None) -> dict[str, bool]:
    """`{% roles user site as is %}`, then `{% if is.engineer %}` for that role or a higher one."""
    held = role_of(user, site) if site and site.pk and user.is_authenticated else None
    return {role: held is not None and RANK[held] >= rank for role, rank in RANK.items()}


@register.inclusion_tag("sites/attachments.html", takes_context=True)
def attachments(context: template.Context, record: Record) -> dict[str, Any]:
    """A record's attached files, with a link to add one for those who may."""
    held = roles(context["request"].user, record.owning_site)
    add_url = reverse("attachment-add", args=[record._meta.label_lower, record.pk])
    return {
        "attachments": attachments_of(record),
        "withdrawn": withdrawn_from(record),
        "add_url": held[record.attached_by] and add_url,
        "may_withdraw": held["engineer"],
    }


@register.inclusion_tag("sites/notices.html", takes_context=True)
def account_notices(context: template.Context) -> dict[str, Any]:
    """What a person must learn on whichever page they open. As a rule it takes no query."""
    request = context.get("request")
    user = getattr(request, "user", None)
    if request is None or user is None or not user.is_authenticated:
        return {}
    needs_password = NEEDS_PASSWORD in request.session and request.path != reverse("password")
    unsent = unsent_to(user).filter(kind=UnsentMail.Kind.DIGEST) if user.has_unsent_mail else ()
    return {"needs_password": needs_password, "unsent_digests": unsent}
