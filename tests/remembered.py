"""Remembers what two slow, pure functions gave, since many tests build the same tank."""

import pickle
from contextlib import contextmanager
from functools import wraps
from unittest import mock

from django.utils.translation import get_language

_assessments = {}
_charts = {}


def _remembering(module, name, results, key_of):
    function = getattr(module, name)

    @wraps(function)
    def remembered(*arguments, **options):
        key = (get_language(), key_of(*arguments, **options))
        if key not in results:
            results[key] = function(*arguments, **options)
        return results[key]

    return mock.patch.object(module, name, remembered)


@contextmanager
def remembered_assessments():
    """For the runs that get stored. `verify`, `calc` and the engine's own tests always run it."""
    from apps.analysis.services import assessments

    def key_of(inputs):
        return assessments.ASSESSMENT_VERSION, inputs.model_dump_json()

    with _remembering(assessments, "assess", _assessments, key_of):
        yield


@contextmanager
def remembered_charts():
    from apps.evidence.reports import document

    def key_of(*arguments, **options):
        return pickle.dumps((arguments, options))

    with _remembering(document, "chart_svg", _charts, key_of):
        yield
