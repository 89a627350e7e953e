import requests

from benchmarks.services import wait_for


def large_survey(rows, plates=40, deepest_mm=3.0):
    lines = (f"P{row % plates + 1},{deepest_mm * (row + 1) / rows:.6f}\n" for row in range(rows))
    return f"Plate,Metal loss (mm)\n{''.join(lines)}".encode()


class Api:
    def __init__(self, url, token):
        self.url, self.headers = f"{url}/api/v1/", {"Authorization": f"Bearer {token}"}

    def send(self, method, path, headers=None, **options):
        headers = {**self.headers, **(headers or {})}
        return requests.request(method, self.url + path, headers=headers, timeout=60, **options)

    def get(self, path):
        response = self.send("GET", path)
        response.raise_for_status()
        return response.json()

    def upload(self, content, day="2020-06-01", tank=1):
        fields = {"inspected_on": day, "effectiveness": "B"}
        files = {"file": ("floor.csv", content)}
        response = self.send("POST", f"tanks/{tank}/surveys/", data=fields, files=files)
        assert response.status_code == 202, response.text
        return response.json()["id"]

    def wait_for_job(self, job):
        return wait_for(
            lambda: (found := self.get(f"jobs/{job}/"))["finished_at"] and found, pause=0.2
        )

    def wait_until_idle(self, seconds=120):
        def idle():
            return all(job["finished_at"] for job in self.get("jobs/")["results"])

        wait_for(idle, seconds, pause=0.5)

    def internal_date(self, tank=1):
        [row] = self.get(f"schedule/?tank={tank}&kind=internal")["results"]
        return row["due_on"]
