"""A user's own details and API tokens."""

from datetime import date, timedelta

from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext_lazy as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from apps.core.forms import PageForm
from apps.core.languages.middleware import unknown_language
from apps.core.languages.reader import LANGUAGES
from apps.core.views import form_page, posted

from ..access import signed_in
from ..credentials import TOKEN_LIFE, create_token
from ..models import User
from ..sign_on.identities import is_connected

LONGEST_TOKEN_LIFE = timedelta(days=5 * 365)


class DetailsForm(PageForm, forms.ModelForm):
    class Meta:
        model = User
        fields = ["first_name", "last_name", "email"]

    def save(self, commit: bool = True) -> User:
        if "email" in self.changed_data:
            self.instance.email_is_self_entered = True
        return super().save(commit)


class TokenForm(PageForm):
    name = forms.CharField(label=_("What it is for"), max_length=100)
    expires_on = forms.DateField(
        label=_("Expires"), initial=lambda: timezone.localdate() + TOKEN_LIFE
    )
    read_only = forms.BooleanField(label=_("Read only"), required=False)

    def clean_expires_on(self) -> date:
        day = self.cleaned_data["expires_on"]
        if not timedelta(0) <= day - timezone.localdate() <= LONGEST_TOKEN_LIFE:
            raise forms.ValidationError(_("Choose a day within the next five years."))
        return day


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user, form, secret = signed_in(request), TokenForm(*posted(request)), None
    if form.is_valid():
        # Shown on this response alone: a message would put it in a cookie or the session.
        secret, form = create_token(user, **form.cleaned_data), TokenForm()
    actions = [(_("Name and e-mail"), reverse("account-edit"))]
    if not settings.OIDC_ONLY:
        actions.append((_("Set your password"), reverse("password")))
    context = {
        "title": _("Your account"),
        "actions": actions,
        "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
        "is_connected": bool(settings.OIDC_ISSUER) and is_connected(user),
        "memberships": user.memberships.select_related("site"),
        "tokens": user.tokens.all(),
        "today": timezone.localdate(),
        "form": form,
        "secret": secret,
    }
    return render(request, "sites/account.html", context)


def account_edit(request: HttpRequest) -> HttpResponse:
    form = DetailsForm(*posted(request), instance=User.objects.get(pk=signed_in(request).pk))
    context = {"title": _("Name and e-mail"), "back_url": reverse("account")}
    return form_page(request, form, form.save, context)


@require_POST
def token_revoke(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(signed_in(request).tokens.all(), pk=pk).delete()
    messages.success(request, _("The token no longer works."))
    return redirect("account")


@login_not_required
@require_POST
def choose_language(request: HttpRequest) -> HttpResponse:
    back = request.POST.get("back", "")
    is_ours = back.isprintable() and url_has_allowed_host_and_scheme(back, request.get_host())
    response = HttpResponseRedirect(back if is_ours else reverse("home"))
    language = request.POST.get("language", "")
    if language not in LANGUAGES:
        messages.error(request, unknown_language())
    elif request.user.is_authenticated:
        signed_in(request).choose_language(language)
    else:
        # It becomes the choice of whoever signs in next.
        name, secure = settings.LANGUAGE_COOKIE_NAME, request.is_secure()
        response.set_cookie(name, language, secure=secure, httponly=True, samesite="Lax")
    return response
