"""Forms that lay their fields out as tables."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.core.exceptions import NON_FIELD_ERRORS, ValidationError

from apps.analysis.engine.messages import joined
from apps.core.forms import PageForm
from apps.core.messages import labelled, with_unit
from apps.core.units import UnitSystem, find_unit


@dataclass
class Grid:
    """A heading is text, or a field in which a person names the column."""

    title: str
    hint: str
    headings: Sequence[Any]
    rows: list[tuple[str, list[str]]] = field(default_factory=list)


class GridForm(PageForm):
    """`prepare` fills `grids`. Fields that stand above them are named in `groups`."""

    def __init__(self, *args: Any, units: str = UnitSystem.METRIC, **kwargs: Any) -> None:
        self.units = units
        self.grids: list[Grid] = []
        super().__init__(*args, units=units, **kwargs)

    def heading(self, label: Any, name: str) -> str:
        unit = find_unit(name, self.units)
        return with_unit(label, unit.symbol) if unit else str(label)

    def add_row(self, grid: Grid, label: str, key: str, cells: Mapping[str, forms.Field]) -> None:
        """A cell's name ends in the unit of its quantity, as any field's does."""
        for name, cell in cells.items():
            cell.label, cell.required = joined((label, cell.label), ": "), False
            self.fields[f"{key}-{name}"] = cell
        grid.rows.append((label, [f"{key}-{name}" for name in cells]))

    def row(self, key: str) -> dict[str, Any]:
        start = f"{key}-"
        cleaned = self.cleaned_data.items()
        return {
            name.removeprefix(start): value for name, value in cleaned if name.startswith(start)
        }

    def add_row_errors(self, key: str, label: str, error: ValidationError) -> None:
        """Puts a record's faults on the cells of its row."""
        for name, errors in getattr(error, "error_dict", {NON_FIELD_ERRORS: [error]}).items():
            for cause in ValidationError(errors).messages:
                if f"{key}-{name}" in self.fields:
                    self.add_error(f"{key}-{name}", cause)
                else:
                    self.add_error(None, labelled(label, cause))

    def bound_grids(self) -> list[tuple[Grid, list[tuple[str, list[forms.BoundField]]]]]:
        return [
            (grid, [(label, [self[name] for name in names]) for label, names in grid.rows])
            for grid in self.grids
        ]

    def grouped(self) -> Any:
        return super().grouped() if self.groups else ()


def is_blank(values: Mapping[str, Any]) -> bool:
    return all(value in (None, "", []) for value in values.values())
