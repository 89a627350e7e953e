from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import BaseCommand, CommandError, CommandParser

from apps.analysis.services.log_check import check_site, verdict
from apps.sites.models import Site


class Command(BaseCommand):
    help = "Check the change log's hash chain, and the records against it. Exits 1 on a fault."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--site", type=int, help="its id; default: every site")
        parser.add_argument("--head", default="", help="a hash that the site's log must hold")

    def handle(self, site: int | None, head: str, **options: Any) -> None:
        sites = list(Site.objects.all() if site is None else Site.objects.filter(pk=site))
        if site is not None and not sites:
            raise CommandError(f"There is no site {site}.")
        if head and len(sites) != 1:
            raise CommandError("A head belongs to one site: name it with --site.")
        failed = []
        for each in sites:
            try:
                check = check_site(each, known_head=head)
            except ValidationError as error:
                raise CommandError(" ".join(error.messages)) from error
            self.stdout.write(f"{each} (site {each.pk}): {verdict(check)}")
            self.stdout.write(f"  Head: entry {check.head_sequence}, {check.head_sha256}")
            for fault in check.faults:
                self.stdout.write(f"  {fault}")
            if not check.passed:
                failed.append(str(each))
        if failed:
            raise CommandError(f"The check failed for: {', '.join(failed)}")
