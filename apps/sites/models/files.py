from collections.abc import Iterator
from typing import Any, ClassVar

from django.db import models
from django.urls import reverse
from django.utils.translation import gettext_lazy as _

from .records import Record, SiteOwned, SiteQuerySet
from .site import Site, User


class StoredFile(SiteOwned):
    """An upload or a report. Workers share no disk with the web process, so it lives here."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="files")
    name = models.CharField(_("file"), max_length=200)
    size_bytes = models.PositiveBigIntegerField()
    sha256 = models.CharField(max_length=64, db_index=True)
    stored_by = models.ForeignKey(User, models.PROTECT, null=True, related_name="+")
    stored_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("file", args=[self.pk])

    def pieces(self) -> Iterator[bytes]:
        # A query for each piece: no cursor stays open while a slow client downloads.
        for pk in list(self.chunks.order_by("index").values_list("pk", flat=True)):
            yield bytes(FileChunk.objects.get(pk=pk).content)

    def read(self) -> bytes:
        return b"".join(self.pieces())


class FileChunk(models.Model):
    """A file's bytes, in pieces: one large value costs several times its size in memory."""

    file = models.ForeignKey(StoredFile, models.CASCADE, related_name="chunks")
    index = models.PositiveIntegerField()
    content = models.BinaryField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["file", "index"], name="one_chunk")]

    def __str__(self) -> str:
        return f"{self.file_id}/{self.index}"


class StandingAttachments(models.Manager.from_queryset(SiteQuerySet)):  # type: ignore[misc]
    def get_queryset(self) -> Any:
        return super().get_queryset().filter(withdrawn_at=None)


class Attachment(Record):
    """A photo or a document that supports another record."""

    site = models.ForeignKey(Site, models.PROTECT, related_name="attachments")
    model = models.CharField(max_length=100, editable=False)
    object_id = models.PositiveBigIntegerField(editable=False)
    file = models.ForeignKey(StoredFile, models.PROTECT, editable=False, related_name="+")
    file_sha256 = models.CharField(max_length=64, editable=False)
    title = models.CharField(_("what it is"), max_length=200, blank=True)
    withdrawn_at = models.DateTimeField(_("withdrawn"), null=True, blank=True, editable=False)
    withdrawal_reason = models.CharField(
        _("reason for withdrawal"), max_length=500, blank=True, default="", editable=False
    )

    # Leaves out those that were withdrawn.
    objects: ClassVar[Any] = StandingAttachments()
    with_withdrawn = SiteQuerySet.as_manager()

    class Meta:
        verbose_name = _("attachment")
        ordering = ["id"]
        indexes = [models.Index(fields=["model", "object_id"])]

    def __str__(self) -> str:
        return self.title or self.file.name
