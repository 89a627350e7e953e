from django.db import models

from apps.tanks.models import Tank


class KeptFit(models.Model):
    """A fit or forecast of a tank's last assessment. It is no evidence, and may be deleted."""

    tank = models.ForeignKey(Tank, models.CASCADE, related_name="+")
    key = models.CharField(max_length=64, help_text="SHA-256 of its inputs and versions")
    content = models.BinaryField(help_text="Compressed JSON")
    signature = models.CharField(max_length=64)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["tank", "key"], name="one_kept_fit")]

    def __str__(self) -> str:
        return self.key
