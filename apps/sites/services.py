from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.errors import Conflict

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


class NameTaken(Conflict):
    """The name is that of an account with another address, so it may be another person's."""


def account_named(username: str) -> User | None:
    named = User.objects.filter(username__iexact=User.normalize_username(username))
    return named.filter(username=username).first() or named.first()


def _name_taken(user: User, email: str) -> NameTaken:
    if user.email and not email:
        text = _(
            "An account named %(name)s exists already, with the address %(address)s. "
            "If that is the same person, confirm it. If not, choose another user name."
        )
    elif user.email:
        text = _(
            "An account named %(name)s exists already, with another address (%(address)s). "
            "If that is the same person, confirm it. If not, choose another user name."
        )
    else:
        text = _(
            "An account named %(name)s exists already, with no address. "
            "If that is the same person, confirm it. If not, choose another user name."
        )
    # Enough to know a colleague by; the account may be another site's.
    masked = f"{user.email[:1]}…@{user.email.rpartition('@')[2]}"
    return NameTaken({"username": text % {"name": user.username, "address": masked}})


def _new_account(username: str, email: str) -> User:
    if settings.OIDC_ONLY and not email:
        text = _("Enter the address under which %(provider)s knows this person.")
        raise ValidationError({"email": text % {"provider": settings.OIDC_NAME}})
    user = User(username=username, email=email)
    user.set_unusable_password()
    user.full_clean()
    user.save()
    return user


def add_member(
    actor: User,
    site: Site,
    username: str,
    email: str,
    role: str,
    *,
    same_person: bool = False,
    name_suffices: bool = True,
) -> str | None:
    """Gives a role. For someone with no account yet, makes one and returns its sign-in link.

    An account of that name with another address gets the role only with `same_person`. Where no
    address is given, it takes that or `name_suffices`.
    """
    require(actor, site, Role.MANAGER)
    with locked(site):
        user, link = account_named(username), None
        if user is None:
            user = _new_account(username, email)
            link = None if settings.OIDC_ONLY else create_link(user, issued_by=actor)
        elif site.memberships.filter(user=user).exists():
            raise ValidationError({"username": _("This person is already a member.")})
        elif not (same_person or (email.lower() == user.email.lower() if email else name_suffices)):
            raise _name_taken(user, email)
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
