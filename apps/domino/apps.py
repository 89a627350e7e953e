from typing import Any

from django.apps import AppConfig
from django.db.models.signals import post_save


def _on_assessment(instance: Any, created: bool, raw: bool, **_signal: Any) -> None:
    if created and not raw:
        # Imported late: it brings in scipy, which commands such as `token` do not need.
        from .services.assessments import follow_corrosion

        follow_corrosion(instance)


class DominoConfig(AppConfig):
    name = "apps.domino"

    def ready(self) -> None:
        post_save.connect(_on_assessment, sender="analysis.Assessment")
