from django.apps import AppConfig
from django.db.models.signals import post_migrate


class AnalysisConfig(AppConfig):
    name = "apps.analysis"

    def ready(self) -> None:
        from apps.jobs.cancelling import job_cancelled
        from apps.sites.log.batch import batches_written
        from apps.sites.log.write import records_changed

        from .services.queue import (
            on_batches_written,
            on_job_cancelled,
            on_records_changed,
            reassess_outdated,
        )

        records_changed.connect(on_records_changed)
        batches_written.connect(on_batches_written)
        job_cancelled.connect(on_job_cancelled)
        post_migrate.connect(reassess_outdated, sender=self)
