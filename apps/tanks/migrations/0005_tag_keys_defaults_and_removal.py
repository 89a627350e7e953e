import apps.core.fields
import django.db.models.deletion
from django.db import migrations, models

from apps.core.names import sort_key


def fill_tag_keys(apps, schema_editor):
    """The change log leaves the key out, so no tank is edited by this."""
    tanks = apps.get_model("tanks", "Tank").objects
    rows = list(tanks.only("tag"))
    for tank in rows:
        tank.tag_key = sort_key(tank.tag)
    tanks.bulk_update(rows, ["tag_key"], batch_size=500)


class Migration(migrations.Migration):
    dependencies = [
        ("sites", "0002_longest_intervals"),
        ("tanks", "0004_product_library"),
    ]

    operations = [
        migrations.CreateModel(
            name="TankDefaults",
            fields=[
                (
                    "id",
                    models.BigAutoField(
                        auto_created=True, primary_key=True, serialize=False, verbose_name="ID"
                    ),
                ),
                ("revision", models.PositiveIntegerField(default=0, editable=False)),
                (
                    "soil",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("gravel", "Gravel"),
                            ("coarse_sand", "Coarse sand"),
                            ("fine_sand", "Fine sand"),
                            ("very_fine_sand", "Very fine sand"),
                            ("silt", "Silt"),
                            ("sandy_clay", "Sandy clay"),
                            ("clay", "Clay"),
                            ("concrete_asphalt", "Concrete or asphalt"),
                        ],
                        max_length=40,
                        verbose_name="soil",
                    ),
                ),
                (
                    "groundwater_depth_m",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[apps.core.fields.Between(0, 1000, "m")],
                        verbose_name="depth to groundwater",
                    ),
                ),
                (
                    "soil_resistivity_ohm_cm",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[apps.core.fields.Between(1, 100000000.0, "")],
                        verbose_name="soil resistivity (Ω·cm)",
                    ),
                ),
                (
                    "pad",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("high_salt_soil", "Soil high in salt"),
                            ("crushed_limestone", "Crushed limestone"),
                            ("native_soil", "Native soil"),
                            ("construction_sand", "Construction sand"),
                            ("continuous_asphalt", "Continuous asphalt"),
                            ("continuous_concrete", "Continuous concrete"),
                            ("oil_sand", "Oil sand"),
                            (
                                "high_resistivity_low_chloride_sand",
                                "Sand of high resistivity, low chloride",
                            ),
                        ],
                        max_length=40,
                        verbose_name="pad",
                    ),
                ),
                (
                    "drainage",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("third_often_under_water", "A third of the edge is often under water"),
                            ("storm_water_collects", "Storm water collects at the tank"),
                            ("drains_away", "Storm water drains away"),
                        ],
                        max_length=40,
                        verbose_name="drainage",
                    ),
                ),
                (
                    "temperature_c",
                    models.FloatField(
                        blank=True,
                        help_text="Not for a tank with a steam coil or insulation.",
                        null=True,
                        validators=[apps.core.fields.Between(-200, 300, "°C")],
                        verbose_name="operating temperature",
                    ),
                ),
                (
                    "release_barrier",
                    models.BooleanField(
                        blank=True, null=True, verbose_name="release prevention barrier"
                    ),
                ),
                (
                    "detection_days",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[apps.core.fields.Between(0.01, 3650, "")],
                        verbose_name="days to detect a floor leak",
                    ),
                ),
                (
                    "detectable_loss_m3",
                    models.FloatField(
                        blank=True,
                        null=True,
                        validators=[apps.core.fields.Between(0.001, 500000, "m³")],
                        verbose_name="least loss that is noticed",
                    ),
                ),
                (
                    "detection_reason",
                    models.CharField(
                        blank=True, max_length=300, verbose_name="how leaks are detected"
                    ),
                ),
                (
                    "equal_courses",
                    models.BooleanField(
                        default=False, verbose_name="courses are equal, up to the shell's height"
                    ),
                ),
                (
                    "plate_width_m",
                    models.FloatField(
                        blank=True,
                        help_text="The top course takes what is left.",
                        null=True,
                        validators=[apps.core.fields.Between(0.5, 4, "m")],
                        verbose_name="plate width",
                    ),
                ),
                (
                    "material",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("A 283-C", "A 283-C"),
                            ("A285-C", "A285-C"),
                            ("A36", "A36"),
                            ("A131-A/B/CS", "A131-A/B/CS"),
                            ("A131-EH 36", "A131-EH 36"),
                            ("A573-58", "A573-58"),
                            ("A573-65", "A573-65"),
                            ("A573-70", "A573-70"),
                            ("A516-55", "A516-55"),
                            ("A516-60", "A516-60"),
                            ("A516-65", "A516-65"),
                            ("A516-70", "A516-70"),
                            ("A662-B", "A662-B"),
                            ("A662-C", "A662-C"),
                            ("A537- Class 1", "A537- Class 1"),
                            ("A537- Class 2", "A537- Class 2"),
                            ("A633-C/D", "A633-C/D"),
                            ("A678-A", "A678-A"),
                            ("A678-B", "A678-B"),
                            ("A737-B", "A737-B"),
                            ("A841", "A841"),
                            ("A10", "A10"),
                            ("A7", "A7"),
                            ("A442-55", "A442-55"),
                            ("A442-60", "A442-60"),
                            ("G40.21M/260W", "G40.21M/260W"),
                            ("G40.21M/300W", "G40.21M/300W"),
                            ("G40.21M/350W", "G40.21M/350W"),
                            ("G40.21M/350WT", "G40.21M/350WT"),
                            ("S235", "S235"),
                            ("S275", "S275"),
                            ("S355", "S355"),
                            ("Fe 360", "Fe 360"),
                            ("Fe 430", "Fe 430"),
                            ("Fe 510", "Fe 510"),
                            ("Fe 37", "Fe 37"),
                            ("Fe 42", "Fe 42"),
                            ("Fe 52", "Fe 52"),
                            ("Aq 42", "Aq 42"),
                        ],
                        max_length=40,
                        verbose_name="steel of the courses",
                    ),
                ),
                (
                    "joint",
                    models.CharField(
                        blank=True,
                        choices=[
                            ("API650/7th_on_1980/butt_basic", "API 650, 7th on 1980, butt basic"),
                            (
                                "API650/7th_on_1980/butt_annexA_spot_RT",
                                "API 650, 7th on 1980, butt annexA spot RT",
                            ),
                            (
                                "API650/7th_on_1980/butt_annexA_no_RT",
                                "API 650, 7th on 1980, butt annexA no RT",
                            ),
                            (
                                "API650/1st_6th_1961_1978/butt_basic",
                                "API 650, 1st 6th 1961 1978, butt basic",
                            ),
                            (
                                "API650/1st_6th_1961_1978/butt_annex_D_G",
                                "API 650, 1st 6th 1961 1978, butt annex D G",
                            ),
                            (
                                "API12C/14th_15th_1957_1958/butt",
                                "API 12C, 14th 15th 1957 1958, butt",
                            ),
                            (
                                "API12C/3rd_13th_1940_1956/double_lap",
                                "API 12C, 3rd 13th 1940 1956, double lap",
                            ),
                            ("API12C/3rd_13th_1940_1956/butt", "API 12C, 3rd 13th 1940 1956, butt"),
                            (
                                "API12C/1st_2nd_1936_1939/double_lap",
                                "API 12C, 1st 2nd 1936 1939, double lap",
                            ),
                            (
                                "API12C/1st_2nd_1936_1939/lap_25pct_intermittent",
                                "API 12C, 1st 2nd 1936 1939, lap 25pct intermittent",
                            ),
                            ("API12C/1st_2nd_1936_1939/butt", "API 12C, 1st 2nd 1936 1939, butt"),
                            ("unknown//double_lap", "unknown, double lap"),
                            ("unknown//lap_25pct_intermittent", "unknown, lap 25pct intermittent"),
                            ("unknown//butt", "unknown, butt"),
                            ("unknown//single_lap", "unknown, single lap"),
                            ("riveted//lap_1_rows", "riveted, lap 1 rows"),
                            ("riveted//lap_2_rows", "riveted, lap 2 rows"),
                            ("riveted//lap_3_rows", "riveted, lap 3 rows"),
                            ("riveted//lap_4_rows", "riveted, lap 4 rows"),
                            ("riveted//butt_2_rows", "riveted, butt 2 rows"),
                            ("riveted//butt_3_rows", "riveted, butt 3 rows"),
                            ("riveted//butt_4_rows", "riveted, butt 4 rows"),
                            ("riveted//butt_5_rows", "riveted, butt 5 rows"),
                            ("riveted//butt_6_rows", "riveted, butt 6 rows"),
                        ],
                        max_length=80,
                        verbose_name="vertical joints",
                    ),
                ),
            ],
            options={
                "verbose_name": "defaults for new tanks",
            },
        ),
        migrations.AlterModelOptions(
            name="tank",
            options={"ordering": ["tag_key", "tag", "id"], "verbose_name": "tank"},
        ),
        migrations.RemoveConstraint(
            model_name="tank",
            name="one_tag_per_site",
        ),
        migrations.RemoveConstraint(
            model_name="tank",
            name="one_tank_per_equipment_number",
        ),
        migrations.AddField(
            model_name="tank",
            name="removal_reason",
            field=models.CharField(
                blank=True,
                default="",
                editable=False,
                max_length=500,
                verbose_name="reason for removal",
            ),
        ),
        migrations.AddField(
            model_name="tank",
            name="removed_at",
            field=models.DateTimeField(
                blank=True, editable=False, null=True, verbose_name="removed"
            ),
        ),
        migrations.AddField(
            model_name="tank",
            name="tag_key",
            field=apps.core.fields.TagKeyField(
                blank=True, default="", editable=False, max_length=200
            ),
        ),
        migrations.AddIndex(
            model_name="tank",
            index=models.Index(fields=["site", "tag_key"], name="tanks_tank_site_id_112021_idx"),
        ),
        migrations.AddConstraint(
            model_name="tank",
            constraint=models.UniqueConstraint(
                condition=models.Q(("removed_at", None)),
                fields=("site", "tag"),
                name="one_tag_per_site",
            ),
        ),
        migrations.AddConstraint(
            model_name="tank",
            constraint=models.UniqueConstraint(
                condition=models.Q(
                    models.Q(("equipment_number", ""), _negated=True), ("removed_at", None)
                ),
                fields=("site", "external_system", "equipment_number"),
                name="one_tank_per_equipment_number",
            ),
        ),
        migrations.AddField(
            model_name="tankdefaults",
            name="site",
            field=models.OneToOneField(
                on_delete=django.db.models.deletion.PROTECT,
                related_name="tank_defaults",
                to="sites.site",
            ),
        ),
        migrations.RunPython(fill_tag_keys, migrations.RunPython.noop),
    ]
