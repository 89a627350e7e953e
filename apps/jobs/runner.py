"""Runs one job: claims its row, keeps its heartbeat, and records how it ended."""

import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from time import monotonic
from typing import Any

from django.conf import settings
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import DatabaseError, InterfaceError, OperationalError, connection
from django.db.models import F
from django.utils import timezone
from django.utils.module_loading import import_string

from apps.analysis.engine.messages import joined, message
from apps.core.languages.reader import ENGLISH, recording
from apps.core.locks import wait_on
from apps.sites.log.write import locked

from .cancelling import end_as_cancelled
from .models import Job, State
from .services import promote
from .turns import next_turn

logger = logging.getLogger(__name__)


class JobFailed(Exception):
    """An expected failure, such as a bad file. Its message is shown to the user."""


class JobTakenOver(Exception):
    """The sweep gave this job to another worker."""


class JobCancelled(Exception):
    """Someone cancelled this job. It is raised once, so a handler can report as it clears up."""


@dataclass(frozen=True)
class Outcome:
    """What a handler returns."""

    message: str = ""
    page_url: str = ""
    result_url: str = ""


class Run:
    """One attempt at a job, which a handler gets as its first argument."""

    def __init__(self, job: Job) -> None:
        self.job = job
        self._may_stop = True

    def write(self, **fields: Any) -> None:
        """Writes to the job's row, whether or not it was cancelled."""
        if "message" in fields:
            fields |= self.job.columns_for(fields["message"])
        mine = Job.objects.filter(pk=self.job.pk, state=State.RUNNING, attempts=self.job.attempts)
        if not mine.update(heartbeat_at=timezone.now(), **fields):
            raise JobTakenOver

    def update(self, **fields: Any) -> None:
        """A cancelled job stops here, so call it last in the transaction that saves the work."""
        self.write(**fields)
        self.check()

    def check(self) -> None:
        """A cancelled job stops here. It only reads, so it waits for no lock."""
        if (
            self._may_stop
            and Job.objects.filter(pk=self.job.pk).exclude(cancelled_at=None).exists()
        ):
            self._may_stop = False
            raise JobCancelled

    def see_through(self) -> None:
        """Says that work is saved which needs the rest, so that it is too late to cancel."""
        self._may_stop = False

    def report(self, progress: float, message: str) -> None:
        """Called inside a transaction, this also keeps a replaced attempt from committing it."""
        self.update(progress=progress, message=message)


@contextmanager
def _heartbeat(run: Run) -> Iterator[None]:
    ended = threading.Event()

    def beat() -> None:
        while not ended.wait(settings.HEARTBEAT_SECONDS):
            try:
                run.write()
            except JobTakenOver:
                ended.set()
            except (DatabaseError, InterfaceError) as error:
                logger.warning("Job %d missed a heartbeat: %s", run.job.pk, error)
            finally:
                connection.close()

    threading.Thread(target=beat, daemon=True).start()
    try:
        yield
    finally:
        ended.set()


def _call_handler(run: Run) -> dict[str, Any]:
    job = run.job
    try:
        with _heartbeat(run):
            outcome: Outcome = import_string(job.handler)(run, **job.arguments)
    except (JobFailed, PermissionDenied) as error:
        return {"state": State.FAILED, "message": str(error)}
    except ValidationError as error:
        return {"state": State.FAILED, "message": joined(error.messages, " ")}
    except (JobCancelled, JobTakenOver, OperationalError, InterfaceError):
        raise
    except Exception:
        logger.exception("Job %d crashed", job.pk)
        text = message(
            "job.crashed", "An error in tankrbi stopped this job. The server's log has the details."
        )
        return {"state": State.CRASHED, "message": text}
    return {"state": State.DONE, "progress": 1, **vars(outcome)}


def _run_to_end(run: Run) -> str:
    """Returns how it ended, for the server's log."""
    job = run.job
    try:
        ending = _call_handler(run)
    except JobCancelled:
        with locked(job.site):
            run.write()
            end_as_cancelled(Job.objects.get(pk=job.pk))
        return "cancelled"
    if not job.automatic:
        # Whoever waited for an import waits for the assessment that follows from it.
        promote(job.subject)
    run.write(finished_at=timezone.now(), cancelled_at=None, cancelled_by=None, **ending)
    return ending["state"]


def run_job(job_id: int, *, awaited: bool = False) -> bool:
    """False if the job was not waiting, as when another worker claimed it first."""
    waiting = Job.objects.filter(pk=job_id, state=State.QUEUED)
    now = timezone.now()
    if not waiting.update(
        state=State.RUNNING,
        attempts=F("attempts") + 1,
        automatic=False if awaited else F("automatic"),
        started_at=now,
        heartbeat_at=now,
    ):
        return False
    run, started_at = Run(Job.objects.get(pk=job_id)), monotonic()
    try:
        with recording(ENGLISH), connection.execute_wrapper(wait_on):
            ending = _run_to_end(run)
    except JobTakenOver:
        logger.warning("Job %d went to another worker", job_id)
    except (OperationalError, InterfaceError):
        # The row stays as running, so the sweep queues it again once the database is back.
        logger.exception("Job %d lost the database", job_id)
        connection.close()
    else:
        seconds = monotonic() - started_at
        logger.info("Job %d %s in %.1f s: %r", job_id, ending, seconds, run.job.title)
    return True


def run_next_job() -> bool:
    """False if none was waiting."""
    while turn := next_turn():
        if run_job(turn.job_id, awaited=not turn.automatic):
            return True
    return False


# Its name in release 0.1.0.
run_oldest_job = run_next_job
