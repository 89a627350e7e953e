from apps.sites.credentials import create_link
from rbi_site.demo.load import load_demo

from . import serve


class Command(serve.Command):
    help = "Serve with a demo site of simulated tanks, and print a link that signs you in."

    def prepare(self, address: str) -> list[str]:
        engineer = load_demo()
        return [
            f"Sign in as engineer (the link works once): {address}{create_link(engineer)}",
            "For another role, run `tankrbi link manager` or `tankrbi link auditor`.",
        ]
