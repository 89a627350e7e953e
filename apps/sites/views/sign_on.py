"""Pages that send a person to the OpenID Connect provider, and take them back."""

import logging
import secrets
from datetime import timedelta
from typing import TYPE_CHECKING, Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.db import IntegrityError
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET, require_POST

from apps.core.views import public_url

from ..access import signed_in
from ..credentials import NEEDS_PASSWORD
from ..models import User
from ..sign_on import backend, identities
from ..sign_on.identities import SignOnRefused

if TYPE_CHECKING:
    from ..sign_on.provider import Provider

logger = logging.getLogger(__name__)

# So that someone whom the provider has shut out is out of here by the next working day.
SESSION_LIFE = timedelta(hours=12)
TO_CONNECT = "sign_on_connects"
BEGUN = "sign_ons_begun"
MOST_BEGUN = 10


def _provider() -> "Provider":
    if not settings.OIDC_ISSUER:
        raise Http404
    # Imported late, so that an installation without a provider never loads the library.
    from ..sign_on.provider import Provider

    return Provider()


def refusal_page(request: HttpRequest, reason: str, status: int, detail: str = "") -> HttpResponse:
    title = _("That did not work") if request.user.is_authenticated else _("You are not signed in")
    context = {"title": title, "reason": reason, "detail": detail}
    return render(request, "registration/refused.html", context, status=status)


def _refused(request: HttpRequest, refusal: SignOnRefused) -> HttpResponse:
    logger.warning(
        "A sign-on failed: %.500r", refusal.__cause__ or (refusal.reason, refusal.detail)
    )
    return refusal_page(request, refusal.reason, refusal.status, refusal.detail)


def leave_to_connect(request: HttpRequest, user: User, next_path: str) -> HttpResponse:
    """A page and no redirect, since the content policy lets no form lead to another host."""
    ticket = secrets.token_urlsafe(16)
    request.session[TO_CONNECT] = [ticket, user.pk]
    context = {
        "title": _("Connect your account"),
        "username": user.username,
        "provider": settings.OIDC_NAME,
        "url": f"{reverse('sign-on')}?{urlencode({'connect': ticket, 'next': next_path})}",
    }
    return render(request, "registration/leaving.html", context)


@require_POST
def connect(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    if not settings.OIDC_ISSUER or identities.is_connected(user):
        return redirect("account")
    return leave_to_connect(request, user, reverse("account"))


@login_not_required
@require_GET
@never_cache
def begin(request: HttpRequest) -> HttpResponse:
    ticket, user_id = request.session.get(TO_CONNECT, ("", None))
    connects = user_id if request.GET.get("connect") == ticket else None
    return_url = public_url(request, reverse("sign-on-return"))
    try:
        url, state = _provider().begin(
            request, return_url, bool(connects or "again" in request.GET)
        )
    except SignOnRefused as refusal:
        return _refused(request, refusal)
    next_path = request.GET.get("next", "")
    if not (next_path.startswith("/") and url_has_allowed_host_and_scheme(next_path, None)):
        next_path = reverse("home")
    # Several tabs may be on their way at once, each to its own page.
    earlier = list(request.session.get(BEGUN, {}).items())[1 - MOST_BEGUN :]
    request.session[BEGUN] = {**dict(earlier), state: {"next": next_path, "connects": connects}}
    return redirect(url)


def _signed_on_user(request: HttpRequest, begun: dict[str, Any]) -> User:
    provider = _provider()
    subject = provider.finish(request)
    if begun.get("connects") and request.session.pop(TO_CONNECT, None):
        user = User.objects.get(pk=begun["connects"])
        identities.connect(user, subject)
        text = _("Your account is connected to %(provider)s.")
        messages.success(request, text % {"provider": settings.OIDC_NAME})
        return user
    if known := identities.user_of(subject):
        return known
    user = identities.first_sign_on(subject, provider.profile())
    if not (user.is_superuser or user.memberships.exists()):
        text = _("Your user name here is %(name)s. A site's manager needs it to add you.")
        messages.info(request, text % {"name": user.username})
    return user


@login_not_required
@require_GET
@never_cache
def finish(request: HttpRequest) -> HttpResponse:
    begun = request.session.get(BEGUN, {}).get(request.GET.get("state"), {})
    try:
        user = _signed_on_user(request, begun)
    except SignOnRefused as refusal:
        return _refused(request, refusal)
    except IntegrityError:
        return refusal_page(request, _("Another sign-in ran at the same time. Begin again."), 409)
    if not user.is_active:
        return refusal_page(request, _("This account is switched off."), 403)
    auth.login(request, user, backend.PATH)
    request.session.pop(NEEDS_PASSWORD, None)
    request.session.set_expiry(timezone.now() + SESSION_LIFE)
    return redirect(begun.get("next", "home"))
