"""Which result each tank has, and whether it still matches the records. No engine runs here."""

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Subquery, Value, When
from django.utils import timezone

from apps.analysis.engine.domino.results import DOMINO_VERSION
from apps.analysis.models import DueDate
from apps.analysis.models.dates import plan_by_on
from apps.inspections.models import InspectionKind
from apps.sites.models import Site
from apps.tanks.models import Status, Tank

from ..models import ExplosionSource, FragmentSource

RESULT_TEXTS = ("input_json", "result_json", "result_messages_json")


def with_standing(tanks: QuerySet[Tank]) -> QuerySet:
    """Adds `internal_due_on`, and `stale`, which is true also of a tank with no result yet.

    A tank that awaits data is expected to run to its measured date.
    """
    today = timezone.localdate()
    dues = DueDate.objects.in_force().filter(tank=OuterRef("pk"), kind=InspectionKind.INTERNAL)
    forecast = "domino__latest__forecast_on"
    current = Q(
        domino__latest__method_version=DOMINO_VERSION,
        domino__changes=F("domino__assessed_changes"),
        domino__corrosion=F("state__assessment"),
        domino__due_on=F("internal_due_on"),
        domino__tank_status=F("status"),
        state__changes=F("state__assessed_changes"),
    ) & (Q(**{forecast: None}) | Q(**{f"{forecast}__gte": today}))
    planned = dues.annotate(plan_on=plan_by_on(today)).values("plan_on")
    return tanks.annotate(internal_due_on=Subquery(planned[:1])).annotate(
        stale=Case(When(current, then=Value(False)), default=Value(True))
    )


def _with_sources(tanks: QuerySet[Tank]) -> QuerySet:
    """Adds `has_source`: whether any source is for this tank, or for its whole site."""
    acting = Q(site=OuterRef("site")) & (Q(tank=None) | Q(tank=OuterRef("pk")))
    blasts, throws = ExplosionSource.objects.filter(acting), FragmentSource.objects.filter(acting)
    return tanks.annotate(has_source=Exists(blasts) | Exists(throws))


def has_source(tank: Tank) -> bool:
    return _with_sources(Tank.objects.filter(pk=tank.pk)).filter(has_source=True).exists()


def standing_tanks(site: Site) -> QuerySet:
    """The site's tanks that are not retired, with their position and latest figures."""
    tanks = site.tanks.exclude(status=Status.RETIRED).select_related("exposure", "domino__latest")
    tanks = _with_sources(tanks)
    return with_standing(tanks.defer(*(f"domino__latest__{name}" for name in RESULT_TEXTS)))


def is_stale(tank: Tank) -> bool:
    return with_standing(Tank.objects.filter(pk=tank.pk)).filter(stale=True).exists()
