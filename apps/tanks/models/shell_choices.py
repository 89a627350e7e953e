"""The rows of the tables of steels and joints. A test holds them equal to the engine's."""

from django.utils.translation import gettext_lazy as _

MATERIALS = (
    "A 283-C",
    "A285-C",
    "A36",
    "A131-A/B/CS",
    "A131-EH 36",
    "A573-58",
    "A573-65",
    "A573-70",
    "A516-55",
    "A516-60",
    "A516-65",
    "A516-70",
    "A662-B",
    "A662-C",
    "A537- Class 1",
    "A537- Class 2",
    "A633-C/D",
    "A678-A",
    "A678-B",
    "A737-B",
    "A841",
    "A10",
    "A7",
    "A442-55",
    "A442-60",
    "G40.21M/260W",
    "G40.21M/300W",
    "G40.21M/350W",
    "G40.21M/350WT",
    "S235",
    "S275",
    "S355",
    "Fe 360",
    "Fe 430",
    "Fe 510",
    "Fe 37",
    "Fe 42",
    "Fe 52",
    "Aq 42",
)
JOINTS = (
    "API650/7th_on_1980/butt_basic",
    "API650/7th_on_1980/butt_annexA_spot_RT",
    "API650/7th_on_1980/butt_annexA_no_RT",
    "API650/1st_6th_1961_1978/butt_basic",
    "API650/1st_6th_1961_1978/butt_annex_D_G",
    "API12C/14th_15th_1957_1958/butt",
    "API12C/3rd_13th_1940_1956/double_lap",
    "API12C/3rd_13th_1940_1956/butt",
    "API12C/1st_2nd_1936_1939/double_lap",
    "API12C/1st_2nd_1936_1939/lap_25pct_intermittent",
    "API12C/1st_2nd_1936_1939/butt",
    "unknown//double_lap",
    "unknown//lap_25pct_intermittent",
    "unknown//butt",
    "unknown//single_lap",
    "riveted//lap_1_rows",
    "riveted//lap_2_rows",
    "riveted//lap_3_rows",
    "riveted//lap_4_rows",
    "riveted//butt_2_rows",
    "riveted//butt_3_rows",
    "riveted//butt_4_rows",
    "riveted//butt_5_rows",
    "riveted//butt_6_rows",
)


def _joint_label(name: str) -> str:
    parts = (part.replace("_", " ") for part in name.split("/") if part)
    return ", ".join(parts).replace("API", "API ")


# The last is an answer, unlike an empty field: API 653 has stresses for a steel that nobody knows.
MATERIAL_CHOICES = [
    *((name, name) for name in MATERIALS),
    ("Unknown", _("Cannot be found out")),
]
JOINT_CHOICES = [(name, _joint_label(name)) for name in JOINTS]
