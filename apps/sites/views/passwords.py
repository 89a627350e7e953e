"""Pages that reset a forgotten password by e-mail."""

from collections.abc import Iterator
from typing import Any

from axes.utils import reset
from django.contrib import messages
from django.contrib.auth import forms, views
from django.contrib.messages.views import SuccessMessageMixin
from django.core.cache import cache
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.urls import reverse_lazy
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm
from apps.core.languages.reader import reading

from .. import mail
from ..forms import FirstPasswordForm
from ..models import SignInLink, UnsentMail, User

SECONDS_BETWEEN_MAILS = 120


def password_was_set(user: User) -> None:
    """The person is in: nothing locks them out, and they wait for no link."""
    reset(username=user.username)
    SignInLink.objects.filter(user=user).delete()
    mail.forget(user, kind__in=[UnsentMail.Kind.INVITATION, UnsentMail.Kind.RESET])


class ResetForm(forms.PasswordResetForm, PageForm):
    def get_users(self, email: str) -> Iterator[Any]:
        # Unlike Django's, this includes members who have so far signed in by link alone.
        for user in User.objects.filter(email__iexact=email, is_active=True):
            if cache.add(f"reset:{user.pk}", True, SECONDS_BETWEEN_MAILS):
                yield user

    def send_mail(
        self,
        subject_template_name: str,
        email_template_name: str,
        context: dict[str, Any],
        *args: Any,
        **kwargs: Any,
    ) -> None:
        # A refused address would give the account away, so only its managers are told of that.
        user = context["user"]
        with reading(user.language or None):
            subject = render_to_string(subject_template_name, context)
            text = render_to_string(email_template_name, context)
        if mail.send(UnsentMail.Kind.RESET, user, None, subject, text):
            cache.delete(f"reset:{user.pk}")


class AskForReset(SuccessMessageMixin, views.PasswordResetView):
    form_class = ResetForm
    template_name = "registration/form.html"
    email_template_name = "registration/reset_email.txt"
    subject_template_name = "registration/reset_subject.txt"
    success_url = reverse_lazy("login")
    success_message: Any = _("If that address belongs to an account, a link is on its way to it.")
    extra_context = {
        "title": _("Reset your password"),
        "intro": _("If no mail comes, ask your site's manager for a sign-in link."),
        "submit_label": _("Send a link"),
    }

    def form_valid(self, form: Any) -> HttpResponse:
        # Asked before any account is looked up, so that every address gets the same answer.
        if fault := mail.server_fault():
            text = _("No mail was sent. %(cause)s Try again later.")
            form.add_error(None, text % {"cause": fault.label})
            return self.form_invalid(form)
        if not mail.has_server():
            self.success_message = ""
            text = _(
                "This installation has no mail server, so no mail was sent. "
                "Ask your site's manager for a sign-in link."
            )
            messages.warning(self.request, text)
        return super().form_valid(form)


class ChooseNewPassword(SuccessMessageMixin, views.PasswordResetConfirmView):
    form_class = FirstPasswordForm
    template_name = "registration/form.html"
    success_url = reverse_lazy("login")
    success_message = _("Your password is set. Sign in with it.")
    extra_context = {"title": _("Choose a password"), "submit_label": _("Save")}

    def form_valid(self, form: Any) -> HttpResponse:
        password_was_set(form.user)
        return super().form_valid(form)
