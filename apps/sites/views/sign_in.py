"""Pages for signing in and for passwords."""

from django.contrib import auth, messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from apps.core.views import form_page, posted

from ..access import signed_in
from ..credentials import find_link, spend_link
from ..forms import AdministratorForm, ChangePasswordForm, FirstPasswordForm
from ..models import User

BACKEND = "django.contrib.auth.backends.ModelBackend"
CAME_BY_LINK = "came_by_link"


def _spent(request: HttpRequest) -> HttpResponse:
    messages.error(request, _("That link has been used or has expired."))
    return redirect("login")


def _follow_link(request: HttpRequest, secret: str) -> HttpResponse:
    link = find_link(secret)
    if link is None or link.user is None or not link.user.is_active:
        return _spent(request)
    if request.method != "POST":
        # Mail scanners open every link, but press no button.
        context = {"title": _("Sign in"), "username": link.user.username}
        return render(request, "registration/link.html", context)
    if not spend_link(link):
        return _spent(request)
    auth.login(request, link.user, BACKEND)
    request.session[CAME_BY_LINK] = True
    return redirect("home")


@login_not_required
@never_cache
@csrf_exempt
def sign_in_link(request: HttpRequest, secret: str) -> HttpResponse:
    """A script signs in with one bare POST. A browser names its origin, and needs the page."""
    follow = csrf_protect(_follow_link) if "Origin" in request.headers else _follow_link
    return follow(request, secret)


@login_not_required
def first_administrator(request: HttpRequest, secret: str) -> HttpResponse:
    link = find_link(secret)
    if link is None or link.user_id or User.objects.filter(is_superuser=True).exists():
        return _spent(request)
    form = AdministratorForm(*posted(request), instance=User(is_superuser=True))

    @transaction.atomic
    def save() -> str:
        if not spend_link(link):
            raise ValidationError(_("That link has been used or has expired."))
        auth.login(request, form.save(), BACKEND)
        return reverse("site-add")

    context = {"title": _("Create the administrator"), "submit_label": _("Create")}
    return form_page(request, form, save, context, template="registration/form.html")


def password(request: HttpRequest) -> HttpResponse:
    user = signed_in(request)
    # A link is how someone who forgot their password gets in where no mail can be sent.
    knows_old = user.has_usable_password() and not request.session.get(CAME_BY_LINK)
    form = (ChangePasswordForm if knows_old else FirstPasswordForm)(user, *posted(request))

    def save() -> None:
        auth.update_session_auth_hash(request, form.save())
        request.session.pop(CAME_BY_LINK, None)

    context = {"title": _("Set your password"), "back_url": reverse("account")}
    return form_page(request, form, save, context)
