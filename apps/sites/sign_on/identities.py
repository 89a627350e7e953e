"""Which account an identity opens. An identity is the provider's issuer and subject."""

import re
from dataclasses import dataclass
from itertools import count

from django.conf import settings
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from .. import mail
from ..models import Identity, SignInLink, UnsentMail, User

LONGEST_NAME = 140


class SignOnRefused(Exception):
    def __init__(self, reason: str, detail: str = "", status: int = 403) -> None:
        super().__init__(reason)
        self.reason, self.detail, self.status = reason, detail, status


@dataclass(frozen=True)
class Profile:
    """What the provider says of a person. It counts at their first sign-on alone."""

    username: str = ""
    first_name: str = ""
    last_name: str = ""
    email: str = ""
    email_is_verified: bool = False


def is_subject(value: object) -> bool:
    return isinstance(value, str) and value.isprintable() and 0 < len(value) <= 255


def user_of(subject: str) -> User | None:
    found = {"identities__issuer": settings.OIDC_ISSUER, "identities__subject": subject}
    return User.objects.filter(**found).first()


def is_connected(user: User) -> bool:
    return user.identities.filter(issuer=settings.OIDC_ISSUER).exists()


@transaction.atomic
def connect(user: User, subject: str) -> None:
    """From now on that identity, and no other of this provider, opens the account."""
    holder = user_of(subject)
    if holder and holder != user and (holder.is_superuser or holder.memberships.exists()):
        raise SignOnRefused(_("That identity opens another account already."))
    # A holder with no site is the empty account that an earlier sign-on made.
    identities = Identity.objects.filter(issuer=settings.OIDC_ISSUER)
    (identities.filter(subject=subject) | identities.filter(user=user)).delete()
    user.identities.create(issuer=settings.OIDC_ISSUER, subject=subject)
    SignInLink.objects.filter(user=user).delete()
    mail.forget(user, kind__in=[UnsentMail.Kind.INVITATION, UnsentMail.Kind.RESET])


def _accounts_at(address: str) -> list[User]:
    if not address:
        return []
    # Beyond ASCII, ignoring case makes different addresses equal.
    found = User.objects.filter(email__iexact=address)
    return [user for user in found if user.email == address or (user.email + address).isascii()]


def _free_username(profile: Profile) -> str:
    wanted = User.normalize_username(profile.username or profile.email.partition("@")[0])
    stem = re.sub(r"[^\w.@+-]+", "-", wanted).strip("-")[:LONGEST_NAME] or "user"
    names = (stem if number == 1 else f"{stem}-{number}" for number in count(1))
    return next(name for name in names if not User.objects.filter(username__iexact=name).exists())


def _new_account(profile: Profile) -> User:
    user = User(
        username=_free_username(profile),
        first_name=profile.first_name[:LONGEST_NAME],
        last_name=profile.last_name[:LONGEST_NAME],
        email=profile.email,
        email_is_self_entered=not profile.email_is_verified,
    )
    user.set_unusable_password()
    try:
        user.clean_fields()
    except ValidationError:
        user.email = ""
    user.save()
    return user


def _account_to_connect(accounts: list[User], profile: Profile, subject: str) -> User:
    vouched = [user for user in accounts if user.is_active and not user.email_is_self_entered]
    if profile.email_is_verified and len(vouched) == 1 and not is_connected(vouched[0]):
        return vouched[0]
    if settings.OIDC_ONLY:
        text = _(
            "An account here has your address, but tankrbi cannot be sure that it is yours. "
            "Ask whoever runs tankrbi to connect it."
        )
    else:
        text = _(
            "An account here has your address, but tankrbi cannot be sure that it is yours. "
            "Sign in to it with its password or a link, and connect it on your account page."
        )
    raise SignOnRefused(text, _("Subject: %(subject)s") % {"subject": subject})


@transaction.atomic
def first_sign_on(subject: str, profile: Profile) -> User:
    """Connects the one account that has this verified address, or else makes one with no site."""
    if user := user_of(subject):
        return user
    accounts = _accounts_at(profile.email)
    user = _account_to_connect(accounts, profile, subject) if accounts else _new_account(profile)
    connect(user, subject)
    return user
