from apps.inspections.models import ThicknessReading
from apps.tanks.models import Plate


def place_names(tank_id: int) -> list[str]:
    """A tank's plates and thinned areas, which are all that people typed in a date's reason."""
    readings = ThicknessReading.objects.filter(inspection__tank=tank_id).order_by()
    plates = Plate.objects.filter(component__tank=tank_id).order_by()
    return list(readings.values_list("thinned_area", flat=True).union(plates.values_list("name")))
