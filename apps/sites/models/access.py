from django.db import models
from django.utils.translation import gettext_lazy as _

from apps.core.fields import choice

from .records import Record
from .site import Site, User


class Role(models.TextChoices):
    """Each role may do all that those before it may, except that an operator adds no audit note."""

    AUDITOR = "auditor", _("Auditor")
    OPERATOR = "operator", _("Operator")
    INSPECTOR = "inspector", _("Inspector")
    ENGINEER = "engineer", _("Engineer")
    MANAGER = "manager", _("Manager")


class Membership(Record):
    site = models.ForeignKey(Site, models.PROTECT, related_name="memberships")
    user = models.ForeignKey(User, models.PROTECT, related_name="memberships")
    role = choice(
        _("role"),
        Role,
        help_text=_(
            "An auditor reads. An operator also records rounds, checks and findings. An inspector "
            "also uploads inspections. An engineer also edits records. A manager also approves, "
            "and sets policy and members."
        ),
    )
    # Puts in the change log who held a way into this person's account, and when.
    link_issued_at = models.DateTimeField(_("new sign-in link issued"), null=True, editable=False)

    class Meta:
        verbose_name = _("member")
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["site", "user"], name="one_role_per_site")]

    def __str__(self) -> str:
        return self.user.username


class Token(models.Model):
    """An API token. Only its hash is kept."""

    user = models.ForeignKey(User, models.CASCADE, related_name="tokens")
    name = models.CharField(_("name"), max_length=100)
    sha256 = models.CharField(max_length=64, unique=True)
    read_only = models.BooleanField(_("read only"), default=False)
    created_at = models.DateTimeField(_("created"), auto_now_add=True)
    expires_on = models.DateField(_("expires"))

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name


class SignInLink(models.Model):
    """Signs its holder in once. With no user, it creates the first administrator."""

    user = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")
    sha256 = models.CharField(max_length=64, unique=True)
    expires_at = models.DateTimeField()
    # The manager who invited the person. A link from the command line has none.
    issued_by = models.ForeignKey(User, models.CASCADE, null=True, related_name="+")

    def __str__(self) -> str:
        return f"Link for {self.user or 'the first administrator'}"


class Identity(models.Model):
    """Who a user is to an OpenID Connect provider. Names and addresses change; these two do not."""

    user = models.ForeignKey(User, models.CASCADE, related_name="identities")
    issuer = models.CharField(max_length=500)
    subject = models.CharField(max_length=255)
    linked_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["issuer", "subject"], name="one_user_an_identity"),
            models.UniqueConstraint(fields=["issuer", "user"], name="one_identity_an_issuer"),
        ]

    def __str__(self) -> str:
        return f"{self.subject} at {self.issuer}"


class KeptAnswer(models.Model):
    """What a POST with an Idempotency-Key was told."""

    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    key = models.CharField(max_length=200)
    request_sha256 = models.CharField(max_length=64)
    status = models.PositiveSmallIntegerField(default=0)
    headers = models.JSONField(default=dict)
    body = models.TextField(blank=True)
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["user", "key"], name="one_answer_a_key")]

    def __str__(self) -> str:
        return self.key
