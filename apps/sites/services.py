from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from .access import administers, require
from .credentials import create_link
from .log.write import locked, log_change, remove_record, save_record, snapshot
from .models import Membership, Policy, Role, Site, User


@transaction.atomic
def create_site(actor: User, site: Site, policy: Policy | None = None) -> Site:
    if not administers(actor):
        raise PermissionDenied(_("Only an administrator or a manager may create a site."))
    return found_site(actor, site, policy)


@transaction.atomic
def found_site(manager: User, site: Site, policy: Policy | None = None) -> Site:
    """Saves a new site with that policy, or the default one, and its first manager."""
    policy = policy or Policy()
    site.full_clean()
    policy.full_clean(exclude=["site"])
    site.revision = 1
    site.save()
    log_change(manager, site, None, snapshot(site))
    policy.site = site
    save_record(manager, policy)
    save_record(manager, Membership(site=site, user=manager, role=Role.MANAGER))
    return site


def save_site(actor: User, site: Site) -> Site:
    require(actor, site, Role.MANAGER)
    return save_record(actor, site)


def adopt_policy(actor: User, policy: Policy) -> Policy:
    require(actor, policy.site, Role.MANAGER)
    policy.adopted_at, policy.adopted_by = timezone.now(), actor
    return save_record(actor, policy)


def add_member(actor: User, site: Site, username: str, email: str, role: str) -> str | None:
    """Gives a role. For someone with no account yet, makes one and returns its sign-in link."""
    require(actor, site, Role.MANAGER)
    with locked(site):
        user, link = User.objects.filter(username__iexact=username).first(), None
        if user is None:
            user = User(username=username, email=email)
            user.set_unusable_password()
            user.full_clean()
            user.save()
            link = create_link(user)
        elif site.memberships.filter(user=user).exists():
            raise ValidationError({"username": _("This person is already a member.")})
        save_record(actor, Membership(site=site, user=user, role=role))
    return link


def _keep_a_manager(site: Site) -> None:
    if not site.memberships.filter(role=Role.MANAGER).exists():
        raise ValidationError(_("A site needs at least one manager."))


def save_member(actor: User, membership: Membership) -> None:
    require(actor, membership.site, Role.MANAGER)
    with locked(membership.site):
        save_record(actor, membership)
        _keep_a_manager(membership.site)


def remove_member(actor: User, membership: Membership) -> None:
    require(actor, membership.site, Role.MANAGER)
    with locked(membership.site):
        remove_record(actor, membership)
        _keep_a_manager(membership.site)
