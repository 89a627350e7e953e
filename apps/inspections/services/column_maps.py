"""Saved answers about a contractor's files."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, Site, User

from ..models.uploads import ColumnMap
from ..readers import ReadOptions
from ..readers.errors import listed, quoted

# These are of one tank or one survey, and must be asked anew.
NOT_KEPT = {"nominal_mm", "annular_nominal_mm", "nominal_from", "tank", "survey_date", "plate"}
# Nor does a map hold a new file to old reading rules, or to another file's rows.
NOT_KEPT |= {"replaces", "rules", "first_row", "last_row"}


def _named(site: Site, kind: str, name: str) -> ColumnMap | None:
    maps = site.column_maps.filter(kind=kind)
    return next((one for one in maps if one.name.casefold() == name.strip().casefold()), None)


def save_column_map(
    actor: User, site: Site, kind: str, name: str, options: ReadOptions
) -> ColumnMap:
    """A map of the same name and kind is replaced."""
    require(actor, site, Role.INSPECTOR)
    with locked(site):
        saved = _named(site, kind, name) or ColumnMap(site=site, kind=kind, name=name.strip())
        saved.read_options = {k: v for k, v in options.stated().items() if k not in NOT_KEPT}
        return save_record(actor, saved)


def remove_column_map(actor: User, column_map: ColumnMap) -> None:
    require(actor, column_map.site, Role.INSPECTOR)
    remove_record(actor, column_map)


def options_of_map(site: Site, kind: str, name: str) -> ReadOptions:
    if column_map := _named(site, kind, name):
        return ReadOptions.model_validate(column_map.read_options)
    names = site.column_maps.filter(kind=kind).values_list("name", flat=True)
    message = _("This site has no column map %(name)s for such files. It has: %(names)s.")
    values = {"name": quoted(name), "names": listed(names) or _("none")}
    raise ValidationError({"column_map": message % values})
