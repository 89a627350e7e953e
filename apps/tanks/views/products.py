from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.messages import render
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site

from .. import services
from ..filters import ProductFilter
from ..forms.records import ProductForm
from ..library import density_doubt, doubts, fill_from_library, library_choices
from ..models import Product
from ..tables import ProductTable


def product_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    edits = has_role(request.user, site, Role.ENGINEER)
    actions = [
        (_("Add a product"), reverse("product-add", args=[pk])),
        (_("Copy from another site"), reverse("site-copy", args=[pk])),
    ]
    context = {
        "site": site,
        "title": _("Products"),
        "actions": actions if edits else [],
        "empty_text": _("Add what the site stores, then its tanks."),
    }
    products = site.products.all()
    return list_page(request, products, ProductTable, ProductFilter, context, can_edit=edits)


def _product_form(request: HttpRequest, product: Product, title: str) -> HttpResponse:
    site = product.site
    form = ProductForm(*posted(request), instance=product, units=site.units)
    context = {
        "site": site,
        "title": title,
        "back_url": reverse("products", args=[site.pk]),
        "product": product,
        "library": [] if product.pk else library_choices(),
        "doubts": doubts(product),
    }

    def save() -> None:
        services.save_product(signed_in(request), product)
        if doubt := density_doubt(product):
            messages.warning(request, render(doubt, site.units))

    return form_page(request, form, save, context, template="tanks/product.html")


def product_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    product = Product(site=site)
    if name := dict(library_choices()).get(request.GET.get("library", "")):
        product = Product(site=site, name=str(name), library_entry=request.GET["library"])
        fill_from_library(product, None)
    return _product_form(request, product, _("Add a product"))


def product_edit(request: HttpRequest, pk: int) -> HttpResponse:
    product = find(request, Product, pk, Role.ENGINEER)
    return _product_form(request, product, product.name)
