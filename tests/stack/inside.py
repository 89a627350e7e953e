"""Functions that a stack test runs inside the installation that it started."""

import hashlib
import json

from django.apps import apps
from django.core.management import call_command

from apps.sites.credentials import create_token
from apps.sites.models import Site, User
from apps.sites.services import found_site
from rbi_site.backup.tables import encode, own_models
from tests.builders import add_member, add_tank, run_jobs


def seed():
    call_command("migrate", verbosity=0)
    site = found_site(User.objects.create_user("manager"), Site(name="Depot"))
    engineer = add_member(site, "engineer")
    add_tank(engineer, site)
    run_jobs()
    print(create_token(engineer, "test"))


def fingerprint():
    """Each table's row count and a hash of its values, as the ORM reads them."""

    def summary(model):
        rows = list(model._base_manager.order_by("pk").values_list())
        text = json.dumps(rows, default=encode, sort_keys=True)
        return len(rows), hashlib.sha256(text.encode()).hexdigest()

    print(json.dumps({model._meta.label_lower: summary(model) for model in own_models(apps)}))
