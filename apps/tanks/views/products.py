from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site

from .. import services
from ..filters import ProductFilter
from ..forms.records import ProductForm
from ..models import Product
from ..tables import ProductTable


def product_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    edits = has_role(request.user, site, Role.ENGINEER)
    context = {
        "site": site,
        "title": _("Products"),
        "actions": [(_("Add a product"), reverse("product-add", args=[pk]))] if edits else [],
        "empty_text": _("Add what the site stores, then its tanks."),
    }
    products = site.products.all()
    return list_page(request, products, ProductTable, ProductFilter, context, can_edit=edits)


def _product_form(request: HttpRequest, product: Product, title: str) -> HttpResponse:
    site = product.site
    form = ProductForm(*posted(request), instance=product, units=site.units)
    context = {"site": site, "title": title, "back_url": reverse("products", args=[site.pk])}
    return form_page(
        request, form, lambda: services.save_product(signed_in(request), product), context
    )


def product_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    return _product_form(request, Product(site=site), _("Add a product"))


def product_edit(request: HttpRequest, pk: int) -> HttpResponse:
    product = find(request, Product, pk, Role.ENGINEER)
    return _product_form(request, product, product.name)
