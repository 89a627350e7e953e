"""Debian's nginx with the configuration that the manual gives, on loopback."""

import re
import shutil
import subprocess

import requests

from benchmarks.services import ROOT, Process
from tests.reference import missing

HOST = "tanks.example.com"
FRAME = """
daemon off;
master_process off;
pid nginx.pid;
events {}
http {
    access_log off;
    client_body_temp_path body;
    proxy_temp_path proxy;
    fastcgi_temp_path fastcgi;
    scgi_temp_path scgi;
    uwsgi_temp_path uwsgi;
    %s
}
"""


def from_manual(language):
    manual = (ROOT / "docs" / "operation.md").read_text()
    return re.search(rf"```{language}\n(.*?)```", manual, re.DOTALL)[1]


class Nginx(Process):
    def __init__(self, folder, port, upstream_port):
        program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx") or missing("nginx")
        self.port, self.public_url = port, f"https://{HOST}:{port}"
        self.certificate = folder / "certificate.pem"
        make = (
            "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key.pem "
            f"-out certificate.pem -subj /CN={HOST} -addext subjectAltName=IP:127.0.0.1,DNS:{HOST}"
        )
        subprocess.run(make.split(), cwd=folder, check=True, capture_output=True)
        server = from_manual("nginx")
        for there, here in {
            "listen 443": f"listen 127.0.0.1:{port}",
            "127.0.0.1:8000;": f"127.0.0.1:{upstream_port};",
            "/etc/ssl/tankrbi": str(folder),
        }.items():
            assert there in server
            server = server.replace(there, here)
        (folder / "nginx.conf").write_text(FRAME % server)
        super().__init__([program, "-p", str(folder), "-c", "nginx.conf", "-e", "stderr"])

    def send(self, method, path, headers=None, **options):
        """As to the public address. No redirect is followed, since that name is not ours."""
        return requests.request(
            method,
            f"https://127.0.0.1:{self.port}{path}",
            headers={"Host": f"{HOST}:{self.port}", **(headers or {})},
            verify=self.certificate,
            allow_redirects=False,
            timeout=120,
            **options,
        )
