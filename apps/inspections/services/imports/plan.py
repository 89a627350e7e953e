from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from typing import Any

from django.core.exceptions import NON_FIELD_ERRORS, ValidationError
from django.db.models import Model

from apps.analysis.engine.messages import joined
from apps.core.messages import labelled
from apps.sites.models import User
from apps.tanks.models import Tank

from ...models import Inspection
from ...models.uploads import Upload
from ...readers import ReadError, Report


class Outdated(Exception):
    """Records have changed on which a plan rests that was made outside the lock."""


class Plan:
    """What an import would do. Making one writes nothing, and raises ReadError on any fault."""

    def __init__(self, actor: User, upload: Upload, read: Any, day: date) -> None:
        self.actor, self.upload, self.read, self.day = actor, upload, read, day
        self.report = Report()
        self.check()
        self.report.stop_on_faults()

    @property
    def tank(self) -> Tank:
        assert self.upload.tank is not None
        return self.upload.tank

    def check(self) -> None:
        raise NotImplementedError

    def write(self, draft: Inspection | None) -> str:
        """Runs under the site's lock; `draft` is a survey's inspection. Says what it did."""
        raise NotImplementedError

    @contextmanager
    def checking(self, row: int, model: type[Model]) -> Iterator[None]:
        """Records a model's refusal as a fault of that row, and goes on."""
        try:
            with at_row(row, model):
                yield
        except ReadError as error:
            self.report.fault(error)


@contextmanager
def at_row(row: int, model: type[Model]) -> Iterator[None]:
    try:
        yield
    except ValidationError as error:
        labels = {field.name: field.verbose_name for field in model._meta.concrete_fields}
        by_field = getattr(error, "message_dict", {NON_FIELD_ERRORS: error.messages})
        causes = (
            labelled(labels[name], cause) if name in labels else cause
            for name, messages in by_field.items()
            for cause in messages
        )
        raise ReadError(joined(causes, " "), row) from error
