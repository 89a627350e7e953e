from rest_framework.serializers import ModelSerializer

from tests.routes import all_routes


def descendants(kind):
    for child in kind.__subclasses__():
        yield child
        yield from descendants(child)


def test_serializers_name_their_fields():
    """Otherwise a new column would join the released API unnoticed."""
    assert list(all_routes())  # Imports every serializer.
    options = {
        f"{kind.__module__}.{kind.__name__}": kind.Meta
        for kind in descendants(ModelSerializer)
        if kind.__module__.startswith("apps.") and hasattr(kind, "Meta")
    }
    assert len(options) > 50
    unnamed = [
        name
        for name, meta in options.items()
        if hasattr(meta, "exclude") or not isinstance(meta.fields, list | tuple)
    ]
    assert not unnamed
