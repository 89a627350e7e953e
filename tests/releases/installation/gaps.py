"""Finds what the installation lacks of all that this version can store."""

import ast

from django.apps import apps

from apps.inspections.models import Upload
from apps.inspections.models.uploads import FileKind
from apps.jobs.models import Job, State
from tests.releases.surface import sources

TRANSIENT_MODELS = {
    "jobs.worker": "the heartbeat of a running process",
    "submissions.submission": "a form just sent; in no backup, and soon forgotten",
    "submissions.heldfile": "the upload of a refused form; likewise",
    "submissions.heldchunk": "that upload's content",
}


def job_handlers():
    """Each function that takes a `Run` and gives an `Outcome`."""
    for module, source in sources():
        for node in ast.parse(source).body if "Outcome" in source else ():
            if isinstance(node, ast.FunctionDef) and node.args.args:
                types = (node.args.args[0].annotation, node.returns)
                if [getattr(each, "id", "") for each in types] == ["Run", "Outcome"]:
                    yield f"{module}.{node.name}"


def gaps():
    for model in apps.get_models():
        label = model._meta.label_lower
        is_wanted = model.__module__.startswith("apps.") and label not in TRANSIENT_MODELS
        if is_wanted and not model._base_manager.exists():
            yield f"a row of {label}"
    imported = set(Upload.objects.filter(job__state=State.DONE).values_list("kind", flat=True))
    yield from (f"an import of the kind {kind}" for kind in FileKind.values if kind not in imported)
    queued = set(Job.objects.filter(state=State.QUEUED).values_list("handler", flat=True))
    yield from (f"a queued job of {name}" for name in job_handlers() if name not in queued)
