from typing import Any

from django import template

from ..access import RANK, role_of
from ..models import Site

register = template.Library()


@register.simple_tag
def roles(user: Any, site: Site | None) -> dict[str, bool]:
    """`{% roles user site as is %}`, then `{% if is.engineer %}` for that role or a higher one."""
    held = role_of(user, site) if site and site.pk and user.is_authenticated else None
    return {role: held is not None and RANK[held] >= rank for role, rank in RANK.items()}
