"""The rows of the tables of steels and joints. A test holds them equal to the engine's."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from apps.core.messages import joined_lazy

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


_STANDARDS = {
    "API650/7th_on_1980": _("API 650 since 1980 (7th edition on)"),
    "API650/1st_6th_1961_1978": _("API 650 of 1961 to 1978 (1st to 6th edition)"),
    "API12C/14th_15th_1957_1958": _("API 12C of 1957 to 1958 (14th and 15th edition)"),
    "API12C/3rd_13th_1940_1956": _("API 12C of 1940 to 1956 (3rd to 13th edition)"),
    "API12C/1st_2nd_1936_1939": _("API 12C of 1936 to 1939 (1st and 2nd edition)"),
    "unknown/": _("Unknown standard"),
    "riveted/": _("Riveted shell"),
}
_KINDS = {
    "butt_basic": _("butt weld, basic standard"),
    "butt_annexA_spot_RT": _("butt weld, Annex A, spot radiography"),
    "butt_annexA_no_RT": _("butt weld, Annex A, no radiography"),
    "butt_annex_D_G": _("butt weld, Annex D or G"),
    "butt": _("butt weld"),
    "double_lap": _("double lap weld"),
    "lap_25pct_intermittent": _("lap weld, with a second weld over a quarter of it"),
    "single_lap": _("single lap weld"),
    "lap_1_rows": _("lap joint, 1 row of rivets"),
    "lap_2_rows": _("lap joint, 2 rows of rivets"),
    "lap_3_rows": _("lap joint, 3 rows of rivets"),
    "lap_4_rows": _("lap joint, 4 rows of rivets"),
    "butt_2_rows": _("butt joint, 2 rows of rivets"),
    "butt_3_rows": _("butt joint, 3 rows of rivets"),
    "butt_4_rows": _("butt joint, 4 rows of rivets"),
    "butt_5_rows": _("butt joint, 5 rows of rivets"),
    "butt_6_rows": _("butt joint, 6 rows of rivets"),
}


def _joint_label(name: str) -> Any:
    standard, kind = name.rsplit("/", 1)
    return joined_lazy((_STANDARDS[standard], _KINDS[kind]))


# The last is an answer, unlike an empty field: API 653 has stresses for a steel that nobody knows.
MATERIAL_CHOICES = [
    *((name, name) for name in MATERIALS),
    ("Unknown", _("Cannot be found out")),
]
JOINT_CHOICES = [(name, _joint_label(name)) for name in JOINTS]
