import socket
from typing import Any

from django.core.management import BaseCommand, CommandError

from apps.jobs.models import Worker


class Command(BaseCommand):
    help = "Fail unless a worker on this machine has a fresh heartbeat."
    requires_system_checks: list[str] = []

    def handle(self, **options: Any) -> None:
        here = Worker.objects.filter(name__startswith=f"{socket.gethostname()}:")
        if not any(worker.alive for worker in here):
            raise CommandError("No worker on this machine has a fresh heartbeat.")
