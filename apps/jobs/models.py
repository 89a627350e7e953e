from datetime import timedelta

from django.conf import settings
from django.db import models
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.stored_messages import pack_messages
from apps.core.fields import choice
from apps.core.messages import HoldsMessages
from apps.sites.models import Site, SiteOwned, User
from apps.sites.typed_names import FILE_NAMES, typed_names


class State(models.TextChoices):
    QUEUED = "queued", _("Queued")
    RUNNING = "running", _("Running")
    DONE = "done", _("Done")
    FAILED = "failed", _("Failed")
    CRASHED = "crashed", _("Crashed")


UNFINISHED = (State.QUEUED, State.RUNNING)


class Job(HoldsMessages, SiteOwned):
    """Work for a worker. This row is the truth; the broker only wakes a worker."""

    message_fields = ("title", "message")

    site = models.ForeignKey(Site, models.PROTECT, related_name="jobs")
    title = models.CharField(_("job"), max_length=300)
    handler = models.CharField(max_length=200, help_text="Dotted path of the function to call")
    arguments = models.JSONField(default=dict)
    subject = models.CharField(
        max_length=60, blank=True, db_index=True, help_text='What it works on, as in "tank:12"'
    )
    created_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    automatic = models.BooleanField(
        _("automatic"), default=False, help_text="Nobody waits for it, so other work goes first"
    )
    after_earlier = models.BooleanField(
        default=False, help_text="It reads the results of the site's earlier jobs"
    )

    state = choice(_("state"), State, default=State.QUEUED, db_index=True)
    progress = models.FloatField(_("progress"), default=0, help_text="From 0 to 1")
    message = models.TextField(_("message"), blank=True)
    result_url = models.CharField(max_length=300, blank=True, help_text="Its result in the API")
    page_url = models.CharField(max_length=300, blank=True, help_text="The page of its result")
    attempts = models.PositiveSmallIntegerField(default=0)

    created_at = models.DateTimeField(_("queued"), auto_now_add=True)
    started_at = models.DateTimeField(null=True, db_index=True)
    heartbeat_at = models.DateTimeField(null=True)
    finished_at = models.DateTimeField(_("finished"), null=True)
    # Cleared again if the request came too late. A cancelled job's state is "failed".
    cancelled_at = models.DateTimeField(null=True)
    cancelled_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")

    class Meta:
        ordering = ["-id"]
        indexes = [models.Index(fields=["site", "automatic", "started_at"], name="job_last_turn")]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("job", args=[self.pk])

    def typed_names(self) -> list[str]:
        return typed_names(FILE_NAMES, pk=self.site_id)

    def columns_for(self, text: str) -> dict[str, str]:
        """What an `update()` must set to give this job a new message."""
        return {"message": text, "messages_json": pack_messages([self.title, text])}

    @property
    def finished(self) -> bool:
        return self.state not in UNFINISHED

    @property
    def cancelling(self) -> bool:
        return self.cancelled_at is not None and not self.finished

    @property
    def cancelled(self) -> bool:
        return self.cancelled_at is not None and self.state == State.FAILED


class Worker(models.Model):
    """A worker process's sign of life."""

    name = models.CharField(max_length=200, unique=True)
    started_at = models.DateTimeField(auto_now_add=True)
    seen_at = models.DateTimeField()

    class Meta:
        ordering = ["-seen_at"]

    def __str__(self) -> str:
        return self.name

    @property
    def alive(self) -> bool:
        return timezone.now() - self.seen_at < timedelta(seconds=settings.WORKER_LOST_SECONDS)
