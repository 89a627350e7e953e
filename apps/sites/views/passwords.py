"""Pages that reset a forgotten password by e-mail."""

from collections.abc import Iterator
from typing import Any

from axes.utils import reset
from django.contrib.auth import forms, views
from django.contrib.messages.views import SuccessMessageMixin
from django.core.cache import cache
from django.http import HttpResponse
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm

from ..forms import FirstPasswordForm
from ..models import User

SECONDS_BETWEEN_MAILS = 120


class ResetForm(forms.PasswordResetForm, PageForm):
    def get_users(self, email: str) -> Iterator[Any]:
        # Unlike Django's, this includes members who have so far signed in by link alone.
        for user in User.objects.filter(email__iexact=email, is_active=True):
            if cache.add(f"reset:{user.pk}", True, SECONDS_BETWEEN_MAILS):
                yield user


class AskForReset(SuccessMessageMixin, views.PasswordResetView):
    form_class = ResetForm
    template_name = "registration/form.html"
    email_template_name = "registration/reset_email.txt"
    subject_template_name = "registration/reset_subject.txt"
    success_url = reverse_lazy("login")
    success_message = _("If that address belongs to an account, a link is on its way to it.")
    extra_context = {
        "title": _("Reset your password"),
        "intro": _("If no mail comes, ask whoever runs tankrbi for a sign-in link."),
        "submit_label": _("Send a link"),
    }


class ChooseNewPassword(SuccessMessageMixin, views.PasswordResetConfirmView):
    form_class = FirstPasswordForm
    template_name = "registration/form.html"
    success_url = reverse_lazy("login")
    success_message = _("Your password is set. Sign in with it.")
    extra_context = {"title": _("Choose a password"), "submit_label": _("Save")}

    def form_valid(self, form: Any) -> HttpResponse:
        reset(username=form.user.username)
        return super().form_valid(form)
