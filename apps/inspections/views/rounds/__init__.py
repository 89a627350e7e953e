from django.urls import path

from . import checklists, grid, lists, records

urlpatterns = [
    path("sites/<int:pk>/rounds/", lists.round_list, name="rounds"),
    path("sites/<int:pk>/rounds/add/", grid.round_grid, name="round-grid"),
    path("sites/<int:pk>/rounds/sheet.pdf", grid.round_sheet, name="round-sheet"),
    path("sites/<int:pk>/rounds/values/", lists.value_list, name="round-values"),
    path("sites/<int:pk>/due-checks/", lists.due_check_list, name="due-checks"),
    path("rounds/<int:pk>/", records.round_detail, name="round"),
    path("rounds/<int:pk>/withdraw/", records.round_withdraw, name="round-withdraw"),
    path("sites/<int:pk>/checklists/", checklists.checklist_list, name="site-checklists"),
    path("sites/<int:pk>/checklists/add/", checklists.checklist_add, name="site-checklist-add"),
    path("site-checklists/<int:pk>/", checklists.checklist_detail, name="site-checklist"),
    path("site-checklists/<int:pk>/edit/", checklists.checklist_edit, name="site-checklist-edit"),
    path("site-checklists/<int:pk>/items/add/", checklists.item_add, name="checklist-item-add"),
    path("checklist-items/<int:pk>/edit/", checklists.item_edit, name="checklist-item-edit"),
    path("checklist-items/<int:pk>/remove/", checklists.item_remove, name="checklist-item-remove"),
]
