"""Pages for signing in and for passwords."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.conf import settings
from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.views import LoginView
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from apps.core.views import form_page, posted

from ..access import signed_in
from ..credentials import NEEDS_PASSWORD, find_link, spend_link
from ..forms import (
    AdministratorForm,
    ChangePasswordForm,
    FirstPasswordForm,
    SignInForm,
    SignOnAdministratorForm,
)
from ..invitations import link_refusal
from ..models import User
from .passwords import password_was_set
from .sign_on import leave_to_connect, refusal_page

BACKEND = "django.contrib.auth.backends.ModelBackend"
CAME_BY_LINK = "came_by_link"


def unless_sign_on_only(view: Callable[..., Any]) -> Callable[..., Any]:
    """Closes a page that sets a password or follows a link, where both are forbidden."""

    @wraps(view)
    def guarded(request: HttpRequest, **arguments: Any) -> Any:
        if settings.OIDC_ONLY:
            return _passwords_are_off(request)
        return view(request, **arguments)

    return guarded


def _passwords_are_off(request: HttpRequest) -> HttpResponse:
    text = _("Passwords and sign-in links are switched off here. Sign in with %(provider)s.")
    return refusal_page(request, text % {"provider": settings.OIDC_NAME}, 403)


class SignIn(LoginView):
    form_class = SignInForm
    template_name = "registration/sign_in.html"

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        return super().get_context_data(**kwargs) | {
            "title": _("Sign in"),
            "site": None,
            "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
            "takes_password": not settings.OIDC_ONLY,
        }

    def post(self, request: HttpRequest, *args: Any, **kwargs: Any) -> HttpResponse:
        if settings.OIDC_ONLY:
            return _passwords_are_off(request)
        return super().post(request, *args, **kwargs)


def _spent(request: HttpRequest) -> HttpResponse:
    messages.error(request, _("That link has been used or has expired."))
    return redirect("login")


def _follow_link(request: HttpRequest, secret: str) -> HttpResponse:
    link = find_link(secret)
    if link is None or link.user is None or not link.user.is_active:
        return _spent(request)
    if link.issued_by and link_refusal(link.issued_by, link.user):
        # The manager saw this link, and must not get by it to a site that is not theirs.
        text = _(
            "That link no longer works, because your account or that of the manager who issued "
            "it has changed. Reset your password, or ask for a new link."
        )
        messages.error(request, text)
        return redirect("login")
    if request.method != "POST":
        # Mail scanners open every link, but press no button.
        context = {"title": _("Sign in"), "username": link.user.username}
        return render(request, "registration/link.html", context)
    if not spend_link(link):
        return _spent(request)
    auth.login(request, link.user, BACKEND)
    request.session[CAME_BY_LINK] = True
    if link.issued_by is None:
        return redirect("home")
    if not link.user.has_usable_password():
        request.session[NEEDS_PASSWORD] = True
    return redirect("password")


@login_not_required
@never_cache
@csrf_exempt
@unless_sign_on_only
def sign_in_link(request: HttpRequest, secret: str) -> HttpResponse:
    """A script signs in with one bare POST. A browser names its origin, and needs the page."""
    follow = csrf_protect(_follow_link) if "Origin" in request.headers else _follow_link
    return follow(request, secret)


@login_not_required
def first_administrator(request: HttpRequest, secret: str) -> HttpResponse:
    link = find_link(secret)
    if link is None or link.user_id or User.objects.filter(is_superuser=True).exists():
        return _spent(request)
    form_class = SignOnAdministratorForm if settings.OIDC_ONLY else AdministratorForm
    form = form_class(*posted(request), instance=User(is_superuser=True))

    @transaction.atomic
    def save() -> str | HttpResponse:
        if not spend_link(link):
            raise ValidationError(_("That link has been used or has expired."))
        if settings.OIDC_ONLY:
            form.instance.set_unusable_password()
            return leave_to_connect(request, form.save(), reverse("site-add"))
        auth.login(request, form.save(), BACKEND)
        return reverse("site-add")

    context = {"title": _("Create the administrator"), "submit_label": _("Create")}
    return form_page(request, form, save, context, template="registration/form.html")


@unless_sign_on_only
def password(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    # A link is how someone who forgot their password gets in where no mail can be sent.
    knows_old = user.has_usable_password() and not request.session.get(CAME_BY_LINK)
    form = (ChangePasswordForm if knows_old else FirstPasswordForm)(user, *posted(request))

    def save() -> str | None:
        auth.update_session_auth_hash(request, form.save())
        password_was_set(user)
        request.session.pop(NEEDS_PASSWORD, None)
        if not request.session.pop(CAME_BY_LINK, None):
            return None
        messages.success(request, _("Your password is set."))
        return reverse("home")

    context = {"title": _("Set your password"), "back_url": reverse("account")}
    if not knows_old:
        intro = _("From now on you sign in as %(name)s, with this password.")
        context |= {"intro": intro % {"name": user.username}, "back_url": reverse("home")}
    return form_page(request, form, save, context)
