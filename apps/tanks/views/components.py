from django.forms.models import model_to_dict
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.core.messages import shown
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role

from .. import services
from ..filters import ComponentFilter
from ..forms.records import COURSE_FIELDS, ComponentForm, ReplacementForm
from ..forms.shell import ShellForm
from ..models import Component, ComponentKind, Tank
from ..tables import ComponentTable
from .pages import find_tank, tank_context


def _addable(tank: Tank) -> list[tuple[str, str]]:
    present = set(tank.components.in_service().values_list("kind", flat=True))
    return [(_("Enter all shell courses"), reverse("shell-edit", args=[tank.pk]))] + [
        (
            _("Add %(component)s") % {"component": kind.label.lower()},
            reverse("component-add", args=[tank.pk, kind.value]),
        )
        for kind in ComponentKind
        if kind == ComponentKind.COURSE or kind not in present
    ]


def component_list(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk)
    edits = has_role(request.user, tank.site, Role.ENGINEER)
    context = tank_context(tank, _("Components"), actions=_addable(tank) if edits else [])
    components = tank.components.all()
    return list_page(request, components, ComponentTable, ComponentFilter, context, can_edit=edits)


def _context(component: Component, title: str, **more: object) -> dict[str, object]:
    back_url = reverse("components", args=[component.tank_id])
    return tank_context(component.tank, title, back_url=back_url, **more)


def component_add(request: HttpRequest, pk: int, kind: str) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    if kind not in ComponentKind.values:
        raise Http404
    component = Component(tank=tank, kind=kind, in_service_on=tank.built_on)
    initial = {}
    if kind == ComponentKind.COURSE:
        # A course is usually like the one below it.
        below = tank.components.in_service().filter(kind=kind).last()
        initial = model_to_dict(below, COURSE_FIELDS) if below else {}
        initial["number"] = below.number + 1 if below else 1
    form = ComponentForm(
        *posted(request), instance=component, initial=initial, units=tank.site.units
    )
    title = _("Add %(component)s") % {"component": ComponentKind(kind).label.lower()}
    return form_page(
        request,
        form,
        lambda: services.save_component(signed_in(request), component),
        _context(component, title),
    )


def shell_edit(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER)
    form = ShellForm(*posted(request), tank=tank, units=tank.site.units)
    context = tank_context(
        tank,
        _("Shell courses and roof"),
        back_url=reverse("tank-shell", args=[pk]),
        intro=_(
            "New rows count as original to the tank. A later date, a steel's own strengths and a "
            "replacement are entered under Components."
        ),
    )
    return form_page(
        request,
        form,
        lambda: services.save_shell(signed_in(request), tank, form.filled),
        context,
        template="tanks/grid_form.html",
    )


def component_edit(request: HttpRequest, pk: int) -> HttpResponse:
    component = find(request, Component, pk, Role.ENGINEER)
    form = ComponentForm(*posted(request), instance=component, units=component.tank.site.units)
    actions = [
        (_("Replace"), reverse("component-replace", args=[pk])),
        (_("Remove"), reverse("component-remove", args=[pk])),
    ]
    return form_page(
        request,
        form,
        lambda: services.save_component(signed_in(request), component),
        _context(component, str(component), actions=[] if component.replaced_on else actions),
    )


def component_replace(request: HttpRequest, pk: int) -> HttpResponse:
    old = find(request, Component, pk, Role.ENGINEER)
    new = Component(tank=old.tank, kind=old.kind, number=old.number)
    initial = model_to_dict(old, ["nominal_mm", "plate_count", "height_m"])
    form = ReplacementForm(
        *posted(request), instance=new, initial=initial, units=old.tank.site.units
    )
    context = _context(
        old,
        _("Replace %(component)s") % {"component": shown(old).lower()},
        intro=_(
            "The old one keeps its history, and the new one starts its own age. "
            "For a whole new floor, replace each of its zones."
        ),
    )
    return form_page(
        request, form, lambda: services.replace_component(signed_in(request), old, new), context
    )


def component_remove(request: HttpRequest, pk: int) -> HttpResponse:
    component = find(request, Component, pk, Role.ENGINEER)
    context = _context(
        component,
        _("Remove %(component)s") % {"component": str(component).lower()},
        intro=_("This undoes a component that was added by mistake."),
        submit_label=_("Remove"),
    )
    return form_page(
        request,
        PageForm(*posted(request)),
        lambda: services.remove_component(signed_in(request), component),
        context,
    )
