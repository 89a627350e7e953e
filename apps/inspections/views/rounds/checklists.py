"""A site's own checklists, and their items."""

from django.db.models import Count
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Status

from ...forms.site_checklists import ChecklistItemForm, SiteChecklistForm
from ...models import ChecklistItem, SiteChecklist
from ...models.site_checklists import OPTIONAL_ITEMS, ChecklistKind
from ...services.rounds.questions import Question
from ...services.site_checklists import STARTERS, remove_item, save_item, save_site_checklist


def checklist_list(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    tanks = list(site.tanks.exclude(status=Status.RETIRED))
    checklists = site.checklists.annotate(item_count=Count("items")).order_by("name")
    names = {checklist.name for checklist in checklists}
    context = {
        "site": site,
        "title": _("Checklists"),
        "rows": [(checklist, sum(map(checklist.covers, tanks))) for checklist in checklists],
        "starters": [(key, one.name) for key, one in STARTERS.items() if one.name not in names],
    }
    return render(request, "inspections/rounds/checklists.html", context)


def checklist_detail(request: HttpRequest, pk: int) -> HttpResponse:
    checklist = find(request, SiteChecklist, pk)
    tanks = checklist.site.tanks.exclude(status=Status.RETIRED)
    context = {
        "site": checklist.site,
        "title": checklist.name,
        "checklist": checklist,
        "items": [(item, Question.of(item)) for item in checklist.items.all()],
        "tanks": list(filter(checklist.covers, tanks)),
        "left_out": [OPTIONAL_ITEMS[key] for key in checklist.left_out],
    }
    return render(request, "inspections/rounds/checklist.html", context)


def checklist_add(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    checklist = SiteChecklist(site=site, kind=ChecklistKind.RECURRING)
    title = _("Add a recurring check")
    if starter := STARTERS.get(request.GET.get("start", "")):
        checklist.name, checklist.applies_to = str(starter.name), starter.applies_to
    elif request.GET.get("start") == ChecklistKind.ROUND:
        checklist.kind, title = ChecklistKind.ROUND, _("Adapt the routine round")
    context = {
        "site": site,
        "title": title,
        "intro": _("Its items, with their units and limits, come on the next page."),
        "back_url": reverse("site-checklists", args=[pk]),
    }
    return form_page(
        request,
        SiteChecklistForm(*posted(request), instance=checklist),
        lambda: save_site_checklist(signed_in(request), checklist, starter).get_absolute_url(),
        context,
        template="inspections/rounds/form.html",
    )


def _context(checklist: SiteChecklist, title: str) -> dict[str, object]:
    return {
        "site": checklist.site,
        "title": title,
        "intro": _("Rounds that are signed keep the wording and the limits that they had."),
        "back_url": checklist.get_absolute_url(),
    }


def checklist_edit(request: HttpRequest, pk: int) -> HttpResponse:
    checklist = find(request, SiteChecklist, pk, Role.ENGINEER)
    return form_page(
        request,
        SiteChecklistForm(*posted(request), instance=checklist),
        lambda: save_site_checklist(signed_in(request), checklist),
        _context(checklist, _("Edit %(name)s") % {"name": checklist}),
        template="inspections/rounds/form.html",
    )


def _item_form(request: HttpRequest, item: ChecklistItem, title: str) -> HttpResponse:
    return form_page(
        request,
        ChecklistItemForm(*posted(request), instance=item),
        lambda: save_item(signed_in(request), item),
        _context(item.checklist, title),
    )


def item_add(request: HttpRequest, pk: int) -> HttpResponse:
    checklist = find(request, SiteChecklist, pk, Role.ENGINEER)
    title = _("Add an item to %(name)s") % {"name": checklist}
    return _item_form(request, ChecklistItem(checklist=checklist), title)


def item_edit(request: HttpRequest, pk: int) -> HttpResponse:
    item = find(request, ChecklistItem, pk, Role.ENGINEER)
    return _item_form(request, item, _("Edit %(name)s") % {"name": item})


def item_remove(request: HttpRequest, pk: int) -> HttpResponse:
    item = find(request, ChecklistItem, pk, Role.ENGINEER)
    context = _context(item.checklist, _("Remove %(name)s") % {"name": item})
    return form_page(
        request,
        PageForm(*posted(request)),
        lambda: remove_item(signed_in(request), item),
        context | {"submit_label": _("Remove")},
    )
