"""Takes a tank out of service, and saves what people enter about its outage."""

from datetime import date

from django.core.exceptions import ValidationError
from django.core.files import File
from django.utils.translation import gettext as _

from apps.sites.access import require
from apps.sites.attachments import attach
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, User
from apps.tanks.models import ComponentKind, Status, Tank

from ...models import Opening, OutageTest
from . import states
from .hydrotest import shows_fit_for_service
from .periods import opening_under_way, period_of_opening
from .work import work_in


def take_out_of_service(actor: User, tank: Tank, opened_on: date) -> Opening:
    """Also gives its day to a tank that was out of service before openings were recorded."""
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        tank = Tank.objects.get(pk=tank.pk)
        if tank.status == Status.RETIRED:
            raise ValidationError(_("This tank is retired."))
        if opening_under_way(tank):
            raise ValidationError(_("This tank is already out of service."))
        Opening._meta.get_field("opened_on").clean(opened_on, None)
        opening = states.begin(actor, tank, opened_on)
        tank.status = Status.OPEN
        save_record(actor, tank)
    return opening


def refuse_signed(opening: Opening) -> None:
    if Opening.objects.filter(pk=opening.pk, ending=Opening.Ending.SIGNED).exists():
        raise ValidationError(_("This outage has been signed, and stays as it was signed."))


def save_opening(actor: User, opening: Opening) -> Opening:
    """Its first day, until it is signed; and its costs, whose invoices may come later."""
    site = opening.tank.site
    require(actor, site, Role.ENGINEER)
    with locked(site):
        stored = Opening.objects.get(pk=opening.pk)
        if opening.opened_on != stored.opened_on:
            refuse_signed(opening)
            opening.day_assumed = False
            _refuse_leaving_work_out(stored, opening.opened_on)
        save_record(actor, opening)
        states.follow(opening.tank, actor=actor)
    return opening


def _refuse_leaving_work_out(opening: Opening, opened_on: date) -> None:
    """Or a later first day would take untested repairs off the gate's list."""
    work = work_in(opening.tank, period_of_opening(opening))
    if work and work[0].done_on < opened_on:
        text = _("This outage has work from before that day: %(work)s.") % {"work": work[0]}
        raise ValidationError({"opened_on": text})


def exempt_from_hydrotest(actor: User, opening: Opening, grounds: str, reason: str) -> Opening:
    """The engineer's written agreement. The manager's signature of the return is the owner's.

    Empty `grounds` take the exemption back.
    """
    tank = opening.tank
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        refuse_signed(opening)
        major = [work.key for work in work_in(tank, period_of_opening(opening)) if work.major]
        if grounds and not major:
            raise ValidationError(_("None of the recorded work calls for a hydrotest."))
        if grounds and not reason.strip():
            raise ValidationError({"exemption_reason": _("Say what shows that it applies.")})
        if grounds == Opening.Exemption.UNDISTURBED:
            _refuse_more_than_centre_plates(tank, major)
        opening.exemption = grounds
        opening.exemption_reason = reason.strip() if grounds else ""
        opening.exempted_by = actor if grounds else None
        opening.exempted_work = major if grounds else []
        return save_record(actor, opening)


def _refuse_more_than_centre_plates(tank: Tank, major: list[str]) -> None:
    centres = tank.components.filter(kind=ComponentKind.CENTRE).values_list("pk", flat=True)
    if set(major) - {f"component:{pk}" for pk in centres}:
        text = _("That holds only where new centre plates are the one piece of major work.")
        raise ValidationError({"exemption": text})


def _answer_hydrotested(actor: User, opening: Opening, removed: OutageTest | None = None) -> None:
    """The tank's answer on brittle fracture follows the outage's last hydrotest."""
    tank = Tank.objects.get(pk=opening.tank_id)
    tests = list(opening.tests.filter(method=OutageTest.Method.HYDROTEST))
    held = next((one.effects for one in (*tests, removed) if one and one.effects), None)
    before = held["hydrotested"] if held else tank.hydrotested
    answer = before
    for test in tests:
        if not test.passed:
            answer = False if answer else answer
        elif shows_fit_for_service(test, tank):
            answer = True
    if tests and not any(one.effects for one in tests) and answer != before:
        tests[-1].effects = {"hydrotested": before}
        save_record(actor, tests[-1])
    if answer != tank.hydrotested:
        tank.hydrotested = answer
        save_record(actor, tank)


def save_test(actor: User, test: OutageTest, file: File | None = None) -> OutageTest:
    """A test is never edited: one that was entered by mistake is removed, and the log keeps it."""
    opening = test.opening
    require(actor, opening.tank.site, Role.INSPECTOR)
    with locked(opening.tank.site):
        refuse_signed(opening)
        test.clean_fields()
        period = period_of_opening(opening)
        if not period.first_day <= test.tested_on <= period.last_day:
            raise ValidationError({"tested_on": _("The tank was not out of service on that day.")})
        work = {each.key: each for each in work_in(opening.tank, period)}
        if not isinstance(test.covers, list) or any(str(key) not in work for key in test.covers):
            raise ValidationError({"covers": _("This outage has no such repair.")})
        if later := [work[key] for key in test.covers if work[key].done_on > test.tested_on]:
            text = _("That is before this repair was made: %(work)s.") % {"work": later[0]}
            raise ValidationError({"tested_on": text})
        save_record(actor, test)
        if file:
            attach(actor, test, file)
        if test.method == OutageTest.Method.HYDROTEST:
            _answer_hydrotested(actor, opening)
            test.refresh_from_db()
    return test


def remove_test(actor: User, test: OutageTest) -> None:
    require(actor, test.owning_site, Role.ENGINEER)
    with locked(test.owning_site):
        refuse_signed(test.opening)
        remove_record(actor, test)
        if test.method == OutageTest.Method.HYDROTEST:
            _answer_hydrotested(actor, test.opening, test)
