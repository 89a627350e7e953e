"""Short-lived rows. Like sessions, they are in no backup and no change log."""

from django.db import models


class Submission(models.Model):
    """A form that is being saved, or has been."""

    fingerprint = models.CharField(max_length=64, unique=True)
    # Set if the form had no key, and is then recognised only while it is its sender's last.
    keyless_sender = models.CharField(max_length=64, blank=True, db_index=True)
    received_at = models.DateTimeField(db_index=True)
    answered_at = models.DateTimeField(null=True)
    sealed_answer = models.BinaryField(null=True)

    def __str__(self) -> str:
        return self.fingerprint


class HeldFile(models.Model):
    """An upload whose form was refused."""

    user_id = models.BigIntegerField(db_index=True)
    ticket = models.CharField(max_length=32, unique=True)
    name = models.CharField(max_length=255)
    size_bytes = models.PositiveBigIntegerField()
    held_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return self.name


class HeldChunk(models.Model):
    file = models.ForeignKey(HeldFile, models.CASCADE, related_name="chunks")
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"{self.file_id}/{self.pk}"
