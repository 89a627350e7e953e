"""What making an installation and opening it again share: a clock, a worker and a client."""

from contextlib import contextmanager
from unittest import mock

from django.core.cache import cache
from django.core.files.base import ContentFile
from django.test import Client
from django.utils import timezone

from apps.jobs.runner import run_job, run_next_job
from apps.sites.credentials import create_token
from apps.sites.models import User


@contextmanager
def clock_from(start):
    """The time runs on from `start`."""
    real_now = timezone.now
    shift = start - real_now()
    with mock.patch("django.utils.timezone.now", lambda: real_now() + shift):
        yield


def work():
    """Runs jobs until none is queued."""
    while run_next_job():
        continue


class Member:
    """Uses pages and the API as one user."""

    def __init__(self, username):
        user = User.objects.get(username=username)
        token = create_token(user, "Frozen release")
        self.client = Client(headers={"Authorization": f"Bearer {token}", "Host": "localhost"})
        self.client.force_login(user, "django.contrib.auth.backends.ModelBackend")

    def open(self, address):
        cache.clear()  # Forgets the rate limit.
        return self.client.get(address)

    def get(self, path):
        response = self.open(f"/api/v1/{path}")
        assert response.status_code == 200, (path, response.content)
        return response.json()

    def rows(self, path):
        page = self.get(path)
        assert page["next"] is None, path
        return page["results"]

    def send(self, method, path, fields):
        cache.clear()
        has_file = any(isinstance(value, ContentFile) for value in fields.values())
        kind = {} if has_file else {"content_type": "application/json"}
        response = getattr(self.client, method)(f"/api/v1/{path}", fields, **kind)
        assert response.status_code in (200, 201, 202, 204), (path, response.content)
        return response.json() if response.content else None

    def post(self, path, **fields):
        return self.send("post", path, fields)

    def patch(self, path, **fields):
        return self.send("patch", path, fields)

    def finish(self, job):
        work()
        return self._done(job)

    def finish_alone(self, job):
        """Leaves the assessment that follows in the queue, so that one serves many imports."""
        run_job(job["id"])
        return self._done(job)

    def _done(self, job):
        job = self.get(f"jobs/{job['id']}/")
        assert job["state"] == "done", job
        return job
