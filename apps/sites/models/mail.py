from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice

from .site import Site, User


class UnsentMail(models.Model):
    """The last mail of its kind to a person, which failed. It goes once one gets through."""

    class Kind(models.TextChoices):
        INVITATION = "invitation", _("Sign-in link")
        RESET = "reset", _("Password reset")
        DIGEST = "digest", _("Digest")

    class Cause(models.TextChoices):
        UNREACHABLE = "unreachable", _("The mail server could not be reached.")
        TLS = "tls", _("No trusted, encrypted connection to the mail server could be made.")
        SIGN_IN = "sign_in", _("The mail server refused tankrbi's user name or password.")
        SENDER = "sender", _("The mail server refused tankrbi as a sender.")
        RECIPIENT = "recipient", _("The mail server refused the address.")
        OTHER = "other", _("The mail server did not take the message.")

    user = models.ForeignKey(User, models.CASCADE, related_name="unsent_mail")
    site = models.ForeignKey(Site, models.CASCADE, null=True, related_name="+")
    kind = choice(_("kind"), Kind)
    cause = choice(_("cause"), Cause)
    failed_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.kind} for {self.user}"
