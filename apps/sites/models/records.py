"""The base of every table that belongs to a site."""

from collections.abc import Collection
from functools import reduce
from typing import TYPE_CHECKING, Any, ClassVar, Self, TypeVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.db import models

if TYPE_CHECKING:
    from .site import Site

Row = TypeVar("Row", bound="SiteOwned", covariant=True)


class SiteQuerySet(models.QuerySet[Row]):
    def visible_to(self, user: Any) -> Self:
        """The one gate: rows of the sites of which the user is a member."""
        if not user.is_authenticated:
            return self.none()
        path = self.model.site_path or "pk"
        member_of = {f"{path}__in": user.memberships.values("site")}
        rows = self.filter(self.model.shown, **member_of)
        if path.endswith("tank__site"):
            # A removed tank takes its records with it.
            rows = rows.filter(**{f"{path.removesuffix('site')}removed_at": None})
        return rows


class SiteOwned(models.Model):
    # The lookup from this model to its site.
    site_path: ClassVar[str] = "site"
    # The rows that exist as far as any user can tell.
    shown: ClassVar[models.Q] = models.Q()

    objects = SiteQuerySet.as_manager()

    class Meta:
        abstract = True

    @property
    def owning_site(self) -> "Site":
        owner: Any = reduce(getattr, filter(None, self.site_path.split("__")), self)
        return owner


class Record(SiteOwned):
    """A row that people edit. It is written by `save_record`, which logs the change."""

    # The lookup from a tank to this model, if a change must have that tank assessed again.
    assessed_through: ClassVar[str] = ""

    # The least role that may attach files to it, if any may.
    attached_by: ClassVar[str] = ""

    revision = models.PositiveIntegerField(default=0, editable=False)

    class Meta:
        abstract = True

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        super().clean_fields(exclude)
        # Django leaves the length of a long text to forms, which an import or a job has not.
        for column in self._meta.concrete_fields:
            if isinstance(column, models.TextField) and column.max_length:
                try:
                    MaxLengthValidator(column.max_length)(getattr(self, column.name) or "")
                except ValidationError as error:
                    raise ValidationError({column.name: error}) from None

    @property
    def owning_tank_id(self) -> int | None:
        """The tank in whose history a change of this record appears."""
        return getattr(self, "tank_id", None)
