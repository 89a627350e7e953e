"""Who may do what. Reading is settled by `visible_to`; writing by `require`."""

from typing import Any, TypeVar

from django.core.exceptions import PermissionDenied
from django.db.models import QuerySet
from django.http import Http404, HttpRequest
from django.utils.translation import gettext as _

from .models import Role, Site, SiteOwned, User

Row = TypeVar("Row", bound=SiteOwned)
RANK = {role: rank for rank, role in enumerate(Role.values)}


def role_of(user: Any, site: Site) -> str | None:
    return user.memberships.filter(site=site).values_list("role", flat=True).first()


def has_role(user: Any, site: Site, least: str) -> bool:
    role = role_of(user, site)
    return role is not None and RANK[role] >= RANK[least]


def _refusal(least: Role) -> PermissionDenied:
    return PermissionDenied(_("This needs the role %(role)s.") % {"role": least.label.lower()})


def require(user: Any, site: Site, least: Role) -> None:
    if not has_role(user, site, least):
        raise _refusal(least)


def require_somewhere(user: Any, least: Role) -> None:
    """For a request whose site is not known yet. An administrator may be about to add one."""
    if not (user.is_superuser or user.memberships.filter(role__in=list(RANK)[RANK[least] :])):
        raise _refusal(least)


def administers(user: Any) -> bool:
    """Whether the user may create a site and see the installation's status."""
    return user.is_superuser or user.memberships.filter(role=Role.MANAGER).exists()


def signed_in(request: Any) -> User:
    """The user of a request that has passed authentication."""
    return request.user


def find(
    request: HttpRequest, rows: type[Row] | QuerySet[Row], pk: Any, least: Role | None = None
) -> Row:
    """One row through the gate: 404 for another site's, 403 for a role under `least`."""
    source: Any = rows.objects if isinstance(rows, type) else rows
    row = source.visible_to(request.user).filter(pk=pk).first()
    if row is None:
        raise Http404
    if least is not None:
        require(request.user, row.owning_site, least)
    return row
