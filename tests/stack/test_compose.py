"""Checks the Compose file, and runs its very commands as processes: CI has no Docker engine."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import requests

from benchmarks.services import ROOT, Installation, Process, free_port, wait_for
from rbi_site.environment import checked_environment
from rbi_site.production import check_production
from tests.reference import missing
from tests.stack.client import Api, large_survey
from tests.stack.proxy import from_manual

pytestmark = pytest.mark.stack

SECRETS = {
    "TANKRBI_SECRET_KEY": "0123456789abcdef" * 4,
    "TANKRBI_PUBLIC_URL": "https://tanks.example.com",
    "POSTGRES_PASSWORD": "secret",
}


def compose_config(variables, env_file=os.devnull):
    program = ["docker-compose"] if shutil.which("docker-compose") else ["docker", "compose"]
    if not shutil.which(program[0]) or subprocess.call([*program, "version"]):
        missing("Docker Compose")
    command = [*program, "--env-file", env_file, "config", "--format", "json"]
    environment = {"PATH": os.environ["PATH"], "HOME": str(Path.home()), **variables}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)


@pytest.mark.parametrize("secret", SECRETS)
def test_compose_refuses_to_start_without_a_secret(secret):
    refused = compose_config({name: text for name, text in SECRETS.items() if name != secret})
    assert refused.returncode and secret in refused.stderr


def test_the_env_file_of_the_manual_gives_the_containers_sound_settings(tmp_path):
    script = from_manual("sh") + "echo TANKRBI_LOG_LEVEL=DEBUG >> .env"
    subprocess.run(["sh", "-c", script], cwd=tmp_path, check=True)
    services = json.loads(compose_config({}, tmp_path / ".env").stdout)["services"]
    assert re.fullmatch("[0-9a-f]{32}", services["postgres"]["environment"]["POSTGRES_PASSWORD"])
    given = checked_environment(services["worker"]["environment"])
    check_production(given)
    assert given["TANKRBI_LOG_LEVEL"] == "DEBUG"


def test_the_image_does_not_run_as_root():
    assert re.findall(r"^USER (.*)", (ROOT / "Dockerfile").read_text(), re.M) == ["tankrbi"]


def test_the_commands_of_the_compose_file(postgres, tmp_path):
    services = json.loads(compose_config(SECRETS).stdout)["services"]
    database, web_port, redis_port = postgres.create_database(), free_port(), free_port()
    here = {
        "@postgres:5432/tankrbi": f"@127.0.0.1:{postgres.port}/{database}",
        "//redis:": "//127.0.0.1:",
        "0.0.0.0": "127.0.0.1",
    }
    ports = {"5432": postgres.port, "6379": redis_port, "8000": web_port}

    def local(text):
        for there, replacement in here.items():
            text = text.replace(there, replacement)
        return re.sub(rf"\b({'|'.join(ports)})\b", lambda port: str(ports[port[0]]), text)

    variables = {name: local(text) for name, text in services["web"]["environment"].items()}
    variables["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])

    with Installation(tmp_path, **variables) as site:

        def command(service):
            return [local(word) for word in services[service]["command"]]

        def run(words):
            return subprocess.run(words, env=site.environment, capture_output=True, text=True)

        def wait_until_healthy(*names):
            for name in names:
                check = [local(word) for word in services[name]["healthcheck"]["test"][1:]]
                wait_for(lambda check=check: run(check).returncode == 0, pause=1)

        site.processes.append(Process([*command("redis"), "--bind", "127.0.0.1"], cwd=tmp_path))
        wait_until_healthy("postgres", "redis")
        assert "https://tanks.example.com/account/first/" in run(command("setup")).stdout
        site.run("check", "--deploy", "--fail-level=WARNING")
        api = Api(f"http://127.0.0.1:{web_port}", site.call("tests.stack.inside.seed"))
        web, worker, beat = (site.start(command(name)) for name in ("web", "worker", "beat"))
        wait_until_healthy("web", "worker")

        plain = requests.get(api.url, allow_redirects=False, timeout=60)
        assert plain.headers["Location"].startswith("https://")
        api.headers |= {"X-Forwarded-Proto": "https", "Host": "tanks.example.com"}
        assert api.send("GET", "../../static/css/tankrbi.css").status_code == 200
        assert api.wait_for_job(api.upload(large_survey(400)))["state"] == "done"
        assert beat.child.poll() is None
        assert "POST /api/v1/tanks/<int:pk>/surveys/ [1] 202" in web.output()
        wait_for(lambda: re.search(r"Job \d+ done", worker.output()))


@pytest.mark.parametrize("key", ["", "short"])
def test_production_refuses_to_start_without_a_sound_secret_key(tmp_path, key):
    site = Installation(tmp_path, TANKRBI_PRODUCTION="true", TANKRBI_SECRET_KEY=key)
    refused = site.run("setup", check=False)
    assert refused.returncode == 1
    assert "TANKRBI_SECRET_KEY" in refused.stderr and "Traceback" not in refused.stderr
