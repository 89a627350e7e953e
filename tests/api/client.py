from django.core.files.base import ContentFile
from django.test import Client

from tests.builders import bearer, run_jobs


class Rest:
    """A user's client. Each call states the status that it expects, and gives the JSON."""

    def __init__(self, user):
        self.client = Client(headers=bearer(user))

    def send(self, method, path, data=None, **headers):
        url = path if path.startswith(("/", "http")) else f"/api/v1/{path}"
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        as_form = isinstance(data, dict) and any(isinstance(v, ContentFile) for v in data.values())
        kind = {} if as_form or method == "get" else {"content_type": "application/json"}
        return getattr(self.client, method)(url, data, headers=headers, **kind)

    def expect(self, status, method, path, data=None, **headers):
        response = self.send(method, path, data, **headers)
        assert response.status_code == status, response.content
        return response.json() if response.content else None

    def get(self, path, **query):
        return self.expect(200, "get", path, query or None)

    def rows(self, path, **query):
        return self.get(path, **query)["results"]

    def add(self, path, **data):
        return self.expect(201, "post", path, data)

    def act(self, path, **data):
        return self.expect(200, "post", path, data)

    def edit(self, path, **data):
        return self.expect(200, "patch", path, data)

    def refusal(self, status, method, path, data=None, **headers):
        return self.expect(status, method, path, data, **headers)["error"]

    def job(self, path, **data):
        queued = self.expect(202, "post", path, data)
        run_jobs()
        job = self.get(f"jobs/{queued['id']}/")
        assert job["state"] == "done", job["message"]
        return job
