from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError, CommandParser, call_command
from django.core.wsgi import get_wsgi_application
from filelock import FileLock, Timeout
from waitress import create_server

from apps.analysis.services.queue import upgrade_lines
from apps.jobs.embedded import start_threads
from apps.sites.credentials import first_start_lines
from rbi_site.web.chunked import MAX_MULTIPART_BYTES

HOST = "127.0.0.1"


class Command(BaseCommand):
    help = "Migrate the database, and serve on this computer alone."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--port", type=int, default=8000)

    def prepare(self, address: str) -> list[str]:
        """Readies the migrated database, and returns what to tell the person."""
        return first_start_lines(address)

    def handle(self, port: int, **options: Any) -> None:
        # A second server would take the first one's jobs for lost. The system frees the lock
        # however this process ends.
        try:
            with FileLock(settings.HOME_DIR / "serve.lock", blocking=False):
                self._serve(port)
        except Timeout:
            raise CommandError(
                f"tankrbi is already serving {settings.HOME_DIR}. "
                "Use that server, stop it, or set another TANKRBI_HOME."
            ) from None

    def _serve(self, port: int) -> None:
        is_behind_proxy = settings.PUBLIC_URL.startswith("https://")
        try:
            server: Any = create_server(
                get_wsgi_application(),
                host=HOST,
                port=port,
                threads=8,
                max_request_body_size=MAX_MULTIPART_BYTES,
                # Only this computer can connect, so X-Forwarded-Proto is its own proxy's.
                clear_untrusted_proxy_headers=False,
            )
        except (OSError, OverflowError, ValueError) as error:
            raise CommandError(f"Cannot serve on port {port}: {error}. Try --port.") from None
        call_command("migrate", verbosity=0)
        address = f"http://{HOST}:{server.effective_port}"
        lines = [
            *upgrade_lines(),
            *self.prepare(settings.PUBLIC_URL if is_behind_proxy else address),
        ]
        if is_behind_proxy:
            lines.append(
                f"Users open {settings.PUBLIC_URL}. Its proxy must pass requests to {address}, "
                "and set X-Forwarded-Proto."
            )
        if settings.REDIS_URL:
            lines.append("REDIS_URL is set, so jobs wait for `tankrbi worker`.")
        start_threads()
        self.stdout.write(
            "\n".join([*lines, f"Serving on port {server.effective_port}. Ctrl-C stops it."])
        )
        self.stdout.flush()
        server.run()
