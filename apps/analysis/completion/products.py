"""The questions on products. An answer holds for all the tanks of a product."""

from collections.abc import Iterable
from typing import Any

from django.utils.translation import gettext as _

from apps.tanks.defaults import is_unknown
from apps.tanks.models import Product

from ..engine.messages import joined
from .records import Question, TankRecords


def _lacking(product: Product, fact: str, name: str, title: str, text: Any) -> Question:
    def unknown(records: TankRecords) -> list[Product]:
        own = records.tank.product
        return [own] if own.pk == product.pk and is_unknown(getattr(own, name)) else []

    return Question(f"{fact}_{product.pk}", fact, title % product, text, Product, (name,), unknown)


def _assumed(fact: str, name: str, title: str, why: str) -> Question:
    def unknown(records: TankRecords) -> list[Product]:
        own = records.tank.product
        return [own] if name in own.assumed_fields else []

    text = joined(
        (why, _("Correct any that is wrong on its own page, then confirm the rest.")), " "
    )
    return Question(fact, fact, title, text, Product, ("confirmed",), unknown, confirms=name)


def product_questions(products: Iterable[Product]) -> list[Question]:
    sizes = _("The density sets each course's required thickness.")
    groups = _("EEMUA 159's group sets the fixed intervals.")
    questions = [
        _assumed("density", "density_kg_m3", _("Are the library's densities right?"), sizes),
        _assumed(
            "service_group", "eemua_group", _("Are the library's service groups right?"), groups
        ),
    ]
    for one in products:
        questions += [
            _lacking(one, "density", "density_kg_m3", _("What is the density of %s?"), sizes),
            _lacking(
                one, "service_group", "eemua_group", _("Which service group is %s in?"), groups
            ),
        ]
    return questions
