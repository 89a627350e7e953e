"""A release cannot be frozen while its installation lacks a kind of record, import or job."""

from django.apps import apps

from apps.jobs.services import enqueue
from tests.releases.installation.gaps import TRANSIENT_MODELS, gaps


def test_what_is_lacking_is_named(site, manager):
    enqueue(site, manager, "Pack", "apps.evidence.tasks.make_pack", {})
    lacking = set(gaps())
    assert lacking >= {
        "a row of planning.signoff",
        "an import of the kind checks",
        "a queued job of apps.analysis.tasks.assess",
    }
    assert not lacking & {"a row of sites.site", "a queued job of apps.evidence.tasks.make_pack"}
    assert not lacking & {f"a row of {label}" for label in TRANSIENT_MODELS}
    assert all(map(apps.get_model, TRANSIENT_MODELS))
