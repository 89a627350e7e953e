"""An invented layout of the depot, with invented explosions and a fragment."""

from apps.domino.models import DominoSettings, ExplosionSource, FragmentSource, TankExposure
from apps.domino.services.assessments import request_assessment
from apps.domino.services.records import save
from apps.sites.models import Site, User

NOTE = "Invented for the demo."
# Metres east and north of the gate. Five tanks are left out, to keep the demo's start short.
POSITIONS = {
    "T-101": (150, 150),
    "T-102": (85, 150),
    "T-103": (20, 150),
    "D-02": (20, 70),
    "D-04": (60, 70),
    "D-05": (100, 70),
    "D-06": (140, 70),
    "D-09": (100, 20),
    "D-10": (140, 20),
    "T-201": (300, 150),
    "T-202": (355, 150),
    "T-203": (290, 85),
    "T-204": (425, 150),
    "T-206": (300, 20),
    "T-209": (355, 85),
}
# Few, so that the demo is soon ready.
SAMPLES = 128


def add_domino(engineer: User, site: Site) -> None:
    save(engineer, DominoSettings(site=site, samples=SAMPLES))
    for tank in site.tanks.filter(tag__in=POSITIONS):
        east_m, north_m = map(float, POSITIONS[tank.tag])
        exposure = TankExposure(tank=tank, east_m=east_m, north_m=north_m, fill_low_percent=10.0)
        save(engineer, exposure)
    common = {"site": site, "notes": NOTE}
    cloud = ExplosionSource(
        name="Pump house cloud",
        frequency_per_year=2e-4,
        described_by=ExplosionSource.Way.CLOUD,
        cloud_m3=2500.0,
        strength=6,
        east_m=215.0,
        north_m=100.0,
        **common,
    )
    tanker = ExplosionSource(
        name="Road tanker",
        frequency_per_year=2e-5,
        described_by=ExplosionSource.Way.TNT,
        tnt_kg=1500.0,
        east_m=215.0,
        north_m=5.0,
        **common,
    )
    drum = FragmentSource(
        name="Burst air receiver",
        frequency_per_year=1e-4,
        diameter_m=0.8,
        length_m=2.0,
        wall_mm=10.0,
        speed_m_s=45.0,
        reach_m=100.0,
        east_m=225.0,
        north_m=160.0,
        **common,
    )
    for source in (cloud, tanker, drum):
        save(engineer, source)
    request_assessment(engineer, site)
