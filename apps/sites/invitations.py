"""Sign-in links that a manager hands out. Whoever sees one can become that person."""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.template.loader import render_to_string
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.core.languages.reader import reading

from . import mail
from .access import require
from .credentials import create_link
from .log.write import locked, save_record
from .models import Membership, Role, SignInLink, Site, UnsentMail, User
from .sign_on.identities import is_connected


def link_refusal(manager: User, user: User) -> str:
    """Why this manager may hold no link to that account, if it would give them anything new."""
    if settings.OIDC_ONLY or is_connected(user):
        return _("This person signs in with %(provider)s, and needs no link.") % {
            "provider": settings.OIDC_NAME
        }
    if user == manager:
        return _("Set your own password on your account page.")
    if not user.is_active:
        return _("This account is switched off.")
    managed = set(manager.memberships.filter(role=Role.MANAGER).values_list("site", flat=True))
    sites = set(user.memberships.values_list("site", flat=True))
    if user.is_superuser or not (manager.is_active and sites and sites <= managed):
        return _(
            "This account reaches beyond the sites that you manage, so you cannot issue a link "
            "to it. Its owner can choose “Forgotten your password?” when signing in, or ask "
            "whoever runs tankrbi for a link."
        )
    return ""


def issue_link(actor: User, membership: Membership) -> str:
    """The path of a new link for a member. Their earlier links stop working."""
    require(actor, membership.site, Role.MANAGER)
    with locked(membership.site):
        if refusal := link_refusal(actor, membership.user):
            raise ValidationError(refusal)
        membership.link_issued_at = timezone.now()
        save_record(actor, membership)
        SignInLink.objects.filter(user=membership.user).delete()
        return create_link(membership.user, issued_by=actor)


def mail_invitation(actor: User, site: Site, user: User, url: str) -> UnsentMail | None:
    context = {
        "manager": actor,
        "site": site,
        "username": user.username,
        "url": url,
        "provider": settings.OIDC_ONLY and settings.OIDC_NAME,
    }
    # Someone who has chosen no language yet gets that of whoever invites them.
    with reading(user.language or None):
        subject = _("Sign in to %(site)s in tankrbi") % {"site": site.name}
        text = render_to_string("registration/invitation.txt", context)
    return mail.send(UnsentMail.Kind.INVITATION, user, site, subject, text)
