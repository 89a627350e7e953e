import logging
from typing import Any

from django.apps import AppConfig
from django.db import transaction
from django.db.models.signals import post_save

logger = logging.getLogger(__name__)


def _on_assessment(instance: Any, created: bool, raw: bool, **_signal: Any) -> None:
    if created and not raw:
        # Imported late: it brings in scipy, which commands such as `token` do not need.
        from .services.assessments import follow_corrosion

        try:
            with transaction.atomic():
                follow_corrosion(instance)
        except Exception:
            # The result then reads as stale. No fault here may hold back a tank's dates.
            logger.exception("The domino result of tank %d was not checked", instance.tank_id)


class DominoConfig(AppConfig):
    name = "apps.domino"

    def ready(self) -> None:
        post_save.connect(_on_assessment, sender="analysis.Assessment")
