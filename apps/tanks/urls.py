from django.urls import path

from .views import components, many, products, repairs, tank_repairs, tanks

urlpatterns = [
    path("sites/<int:pk>/products/", products.product_list, name="products"),
    path("sites/<int:pk>/products/add/", products.product_add, name="product-add"),
    path("products/<int:pk>/edit/", products.product_edit, name="product-edit"),
    path("sites/<int:pk>/tanks/", tanks.tank_list, name="tanks"),
    path("sites/<int:pk>/tanks/add/", tanks.tank_add, name="tank-add"),
    path("sites/<int:pk>/tanks/set/", many.tanks_set, name="tanks-set"),
    path("sites/<int:pk>/tanks/remove/", many.tanks_remove, name="tanks-remove"),
    path("sites/<int:pk>/defaults/", many.tank_defaults, name="tank-defaults"),
    path("sites/<int:pk>/defaults/edit/", many.tank_defaults_edit, name="tank-defaults-edit"),
    path("tanks/<int:pk>/remove/", many.tank_remove, name="tank-remove"),
    path("tanks/", tanks.tank_search, name="tank-search"),
    path("tanks/<int:pk>/details/", tanks.tank_details, name="tank-details"),
    path("tanks/<int:pk>/edit/", tanks.tank_edit, name="tank-edit"),
    path("tanks/<int:pk>/product/", tanks.product_change, name="product-change"),
    path("tanks/<int:pk>/components/", components.component_list, name="components"),
    path("tanks/<int:pk>/components/add/<kind>/", components.component_add, name="component-add"),
    path("tanks/<int:pk>/courses/", components.shell_edit, name="shell-edit"),
    path("components/<int:pk>/edit/", components.component_edit, name="component-edit"),
    path("components/<int:pk>/replace/", components.component_replace, name="component-replace"),
    path("components/<int:pk>/remove/", components.component_remove, name="component-remove"),
    path("tanks/<int:pk>/repairs/", repairs.repair_list, name="repairs"),
    path("tanks/<int:pk>/repairs/add/", repairs.repair_add, name="repair-add"),
    path("repairs/<int:pk>/edit/", repairs.repair_edit, name="repair-edit"),
    path("repairs/<int:pk>/remove/", repairs.repair_remove, name="repair-remove"),
    path("tanks/<int:pk>/other-work/", tank_repairs.tank_repair_list, name="tank-repairs"),
    path("tanks/<int:pk>/other-work/add/", tank_repairs.tank_repair_add, name="tank-repair-add"),
    path("other-work/<int:pk>/remove/", tank_repairs.tank_repair_remove, name="tank-repair-remove"),
]
