"""Matches a register's product codes to the site's products."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy as lazy

from apps.analysis.engine.products.names import find_entry
from apps.tanks.library import library_choices
from apps.tanks.models import Product

from ...models.uploads import FileKind, Upload

NEW = "new"
# What a new product may start as: its EEMUA 159 group and its nearest API 581 fluid.
STARTS: dict[str, tuple[Any, str, str]] = {
    NEW: (lazy("to be described later"), "", ""),
    "gasoline": (lazy("like gasoline"), "6", "gasoline"),
    "kerosine": (lazy("like kerosine or jet fuel"), "6", "light_diesel"),
    "diesel": (lazy("like diesel or gas oil"), "4", "light_diesel"),
    "fuel_oil": (lazy("like fuel oil"), "4", "fuel_oil"),
    "crude_oil": (lazy("like crude oil"), "3", "crude_oil"),
}
LIBRARY_PREFIX = "library:"
# A new product may also start from an entry of the library.
FROM_LIBRARY = {f"{LIBRARY_PREFIX}{entry}": label for entry, label in library_choices()}


class ProductMatcher:
    """A match is the id of a product, as text, or a key of FROM_LIBRARY or of STARTS."""

    def __init__(self, upload: Upload, codes: Iterable[str]) -> None:
        self._site = upload.site
        self.existing = {str(product.pk): product for product in self._site.products.all()}
        named = {product.name.casefold(): pk for pk, product in self.existing.items()}
        earlier = self._site.uploads.filter(kind=FileKind.REGISTER, imported_at__isnull=False)
        said: dict[str, str] = {}
        for matches in earlier.order_by("pk").values_list("product_matches", flat=True):
            said |= matches
        said |= upload.product_matches
        self.spellings: dict[str, str] = {}
        for code in codes:
            self.spellings.setdefault(code.casefold(), code)
        self.matches: dict[str, str] = {}
        self._new: dict[str, Product] = {}
        for key, code in self.spellings.items():
            match, namesake = said.get(key), named.get(_name(code).casefold())
            is_start = match in STARTS or match in FROM_LIBRARY
            if match in self.existing or (is_start and not namesake):
                self.matches[key] = str(match)
            else:
                self.matches[key] = namesake or _start_by_name(code)

    def choices(self, key: str) -> list[tuple[str, str]]:
        name = _name(self.spellings[key])
        own = [(pk, product.name) for pk, product in self.existing.items()]
        if any(label.casefold() == name.casefold() for _pk, label in own):
            return own
        label = _("New product, %s")
        listed = _("New product, from the library: %s")
        return [
            *((start, listed % entry) for start, entry in FROM_LIBRARY.items()),
            *((start, label % STARTS[start][0]) for start in STARTS),
            *own,
        ]

    def product(self, code: str) -> Product:
        """Unsaved if it is new. Saving it takes from the library what the file did not give."""
        key = code.casefold()
        if (match := self.matches[key]) in self.existing:
            return self.existing[match]
        name = _name(self.spellings[key])
        new = Product(site=self._site, name=name)
        if match in FROM_LIBRARY:
            new.library_entry = match.removeprefix(LIBRARY_PREFIX)
        else:
            _label, new.eemua_group, new.fluid = STARTS[match]
        return self._new.setdefault(name.casefold(), new)

    def settled(self) -> dict[str, str]:
        """Each code's product once saved, for the next import of this register."""
        products = {key: self.product(code) for key, code in self.spellings.items()}
        return {key: str(product.pk) for key, product in products.items() if product.pk}


def _start_by_name(code: str) -> str:
    entry = find_entry(code)
    return f"{LIBRARY_PREFIX}{entry.id}" if entry else NEW


def _name(code: str) -> str:
    return code or _("Not stated")
