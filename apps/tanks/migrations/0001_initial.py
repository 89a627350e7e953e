import apps.core.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('sites', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='Component',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('kind', models.CharField(choices=[('centre', 'Centre plates'), ('critical_zone', 'Critical zone'), ('annular', 'Annular ring'), ('course', 'Shell course'), ('roof', 'Roof')], max_length=40, verbose_name='component')),
                ('number', models.PositiveSmallIntegerField(default=0, help_text='1 is the lowest course.', verbose_name='course number')),
                ('in_service_on', models.DateField(validators=[apps.core.fields.not_in_future], verbose_name='in service since')),
                ('replaced_on', models.DateField(blank=True, editable=False, null=True, verbose_name='replaced')),
                ('nominal_mm', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(1, 100, 'mm')], verbose_name='nominal thickness')),
                ('minimum_mm', models.FloatField(blank=True, help_text='Empty takes the minimum of API 653.', null=True, validators=[apps.core.fields.Between(0.1, 100, 'mm')], verbose_name='own minimum thickness')),
                ('corrosion_allowance_mm', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0, 50, 'mm')], verbose_name='corrosion allowance')),
                ('estimated_rate_mm_per_year', models.FloatField(blank=True, help_text='Used until a rate is measured. Empty takes the estimate of API 581.', null=True, validators=[apps.core.fields.Between(0.001, 10, 'mm/y')], verbose_name='own estimate of the corrosion rate')),
                ('plate_count', models.PositiveIntegerField(blank=True, help_text='All of them, scanned or not.', null=True, validators=[apps.core.fields.Between(1, 5000)], verbose_name='number of plates')),
                ('replaced_floor_rate_mm_per_year', models.FloatField(blank=True, help_text='Only if the new floor is not expected to corrode faster.', null=True, validators=[apps.core.fields.Between(0.001, 10, 'mm/y')], verbose_name='measured rate of the floor that this one replaced')),
                ('height_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.1, 10, 'm')], verbose_name='course height')),
                ('material', models.CharField(blank=True, choices=[('A 283-C', 'A 283-C'), ('A285-C', 'A285-C'), ('A36', 'A36'), ('A131-A/B/CS', 'A131-A/B/CS'), ('A131-EH 36', 'A131-EH 36'), ('A573-58', 'A573-58'), ('A573-65', 'A573-65'), ('A573-70', 'A573-70'), ('A516-55', 'A516-55'), ('A516-60', 'A516-60'), ('A516-65', 'A516-65'), ('A516-70', 'A516-70'), ('A662-B', 'A662-B'), ('A662-C', 'A662-C'), ('A537- Class 1', 'A537- Class 1'), ('A537- Class 2', 'A537- Class 2'), ('A633-C/D', 'A633-C/D'), ('A678-A', 'A678-A'), ('A678-B', 'A678-B'), ('A737-B', 'A737-B'), ('A841', 'A841'), ('A10', 'A10'), ('A7', 'A7'), ('A442-55', 'A442-55'), ('A442-60', 'A442-60'), ('G40.21M/260W', 'G40.21M/260W'), ('G40.21M/300W', 'G40.21M/300W'), ('G40.21M/350W', 'G40.21M/350W'), ('G40.21M/350WT', 'G40.21M/350WT')], max_length=40, verbose_name='material')),
                ('yield_mpa', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(100, 1000, 'MPa')], verbose_name='yield strength')),
                ('tensile_mpa', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(100, 1500, 'MPa')], verbose_name='tensile strength')),
                ('joint', models.CharField(blank=True, choices=[('API650/7th_on_1980/butt_basic', 'API 650, 7th on 1980, butt basic'), ('API650/7th_on_1980/butt_annexA_spot_RT', 'API 650, 7th on 1980, butt annexA spot RT'), ('API650/7th_on_1980/butt_annexA_no_RT', 'API 650, 7th on 1980, butt annexA no RT'), ('API650/1st_6th_1961_1978/butt_basic', 'API 650, 1st 6th 1961 1978, butt basic'), ('API650/1st_6th_1961_1978/butt_annex_D_G', 'API 650, 1st 6th 1961 1978, butt annex D G'), ('API12C/14th_15th_1957_1958/butt', 'API 12C, 14th 15th 1957 1958, butt'), ('API12C/3rd_13th_1940_1956/double_lap', 'API 12C, 3rd 13th 1940 1956, double lap'), ('API12C/3rd_13th_1940_1956/butt', 'API 12C, 3rd 13th 1940 1956, butt'), ('API12C/1st_2nd_1936_1939/double_lap', 'API 12C, 1st 2nd 1936 1939, double lap'), ('API12C/1st_2nd_1936_1939/lap_25pct_intermittent', 'API 12C, 1st 2nd 1936 1939, lap 25pct intermittent'), ('API12C/1st_2nd_1936_1939/butt', 'API 12C, 1st 2nd 1936 1939, butt'), ('unknown//double_lap', 'unknown, double lap'), ('unknown//lap_25pct_intermittent', 'unknown, lap 25pct intermittent'), ('unknown//butt', 'unknown, butt'), ('unknown//single_lap', 'unknown, single lap'), ('riveted//lap_1_rows', 'riveted, lap 1 rows'), ('riveted//lap_2_rows', 'riveted, lap 2 rows'), ('riveted//lap_3_rows', 'riveted, lap 3 rows'), ('riveted//lap_4_rows', 'riveted, lap 4 rows'), ('riveted//butt_2_rows', 'riveted, butt 2 rows'), ('riveted//butt_3_rows', 'riveted, butt 3 rows'), ('riveted//butt_4_rows', 'riveted, butt 4 rows'), ('riveted//butt_5_rows', 'riveted, butt 5 rows'), ('riveted//butt_6_rows', 'riveted, butt 6 rows')], max_length=80, verbose_name='vertical joints')),
                ('joint_efficiency', models.FloatField(blank=True, help_text='Empty takes that of the joints.', null=True, validators=[apps.core.fields.Between(0.1, 1, '')], verbose_name='own joint efficiency')),
            ],
            options={
                'verbose_name': 'component',
                'ordering': ['number', 'kind', 'in_service_on'],
            },
        ),
        migrations.CreateModel(
            name='Product',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('eemua_group', models.CharField(blank=True, choices=[('1', '1: slops, corrosive chemicals, raw water or brine; unlined'), ('1A', '1A: as group 1, lined'), ('2', '2: refrigerated'), ('3', '3: crude oil'), ('4', '4: diesel, gas oil, fuel oil, lubricants or mild chemicals'), ('5', '5: jet A1, fully lined'), ('6', '6: gasoline, kerosine, other light products or treated water'), ('7', '7: heated and insulated')], help_text='Sets fixed intervals.', max_length=40, verbose_name='EEMUA 159 service group')),
                ('fluid', models.CharField(blank=True, choices=[('gasoline', 'Gasoline'), ('light_diesel', 'Light diesel'), ('heavy_diesel', 'Heavy diesel'), ('fuel_oil', 'Fuel oil'), ('crude_oil', 'Crude oil'), ('heavy_fuel_oil', 'Heavy fuel oil'), ('heavy_crude_oil', 'Heavy crude oil')], help_text='Stands in for a density or viscosity that is left empty.', max_length=40, verbose_name='nearest API 581 fluid')),
                ('density_kg_m3', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(300, 3000, 'kg/m³')], verbose_name='density')),
                ('viscosity_pa_s', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(1e-05, 10000.0, 'Pa·s')], verbose_name='viscosity')),
                ('wet', models.BooleanField(default=True, verbose_name='water settles on the floor')),
                ('cap_exemption', models.CharField(blank=True, choices=[('solid', 'Solid below 43 °C (110 °F)'), ('not_hazardous', 'Not hazardous in law'), ('assessed_harmless', 'Assessed as harmless by the owner')], max_length=40, verbose_name='exemption from the cap on a first risk-based interval')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='products', to='sites.site')),
            ],
            options={
                'verbose_name': 'product',
                'ordering': ['name'],
            },
        ),
        migrations.CreateModel(
            name='Repair',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('kind', models.CharField(choices=[('patch', 'Patch'), ('weld', 'Weld build-up'), ('new_plate', 'New plate')], default='patch', max_length=40, verbose_name='repair')),
                ('repaired_on', models.DateField(validators=[apps.core.fields.not_in_future], verbose_name='repaired')),
                ('plate', models.CharField(blank=True, help_text='As the survey names it. Empty covers the whole component.', max_length=40, verbose_name='plate or location')),
                ('covers_from_mm', models.FloatField(blank=True, help_text='Empty covers all that was reported on the plate.', null=True, validators=[apps.core.fields.Between(0, 100, 'mm')], verbose_name='covers every loss of at least')),
                ('thickness_mm', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(1, 100, 'mm')], verbose_name='thickness of the patch or new plate')),
                ('notes', models.CharField(blank=True, max_length=500, verbose_name='notes')),
                ('component', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='repairs', to='tanks.component', verbose_name='component')),
            ],
            options={
                'verbose_name': 'repair',
                'ordering': ['-repaired_on', 'id'],
            },
        ),
        migrations.CreateModel(
            name='Tank',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('tag', models.CharField(max_length=40, verbose_name='tag')),
                ('name', models.CharField(blank=True, max_length=100, verbose_name='name')),
                ('equipment_number', models.CharField(blank=True, help_text='Its id in the asset-management system.', max_length=40, verbose_name='equipment number')),
                ('external_system', models.CharField(blank=True, help_text='Such as SAP PM or Maximo, if the site has several.', max_length=40, verbose_name='asset-management system')),
                ('functional_location', models.CharField(blank=True, max_length=60, verbose_name='functional location')),
                ('status', models.CharField(choices=[('in_service', 'In service'), ('open', 'Open'), ('retired', 'Retired')], default='in_service', max_length=40, verbose_name='status')),
                ('built_on', models.DateField(help_text='If only the year is known, take 1 January.', validators=[apps.core.fields.not_in_future], verbose_name='in service since')),
                ('notes', models.TextField(blank=True, max_length=5000, verbose_name='notes')),
                ('simulated', models.BooleanField(default=False, verbose_name='its data are simulated')),
                ('basis_override', models.CharField(blank=True, choices=[('fixed', 'Fixed interval (EEMUA 159)'), ('remaining_life', 'Remaining life (API 653)'), ('risk', 'Risk target (API 581)')], help_text="Empty follows the site's policy.", max_length=40, verbose_name='basis for this tank')),
                ('basis_reason', models.CharField(blank=True, max_length=300, verbose_name='reason for that basis')),
                ('rbi_reviewed_on', models.DateField(blank=True, null=True, validators=[apps.core.fields.not_in_future], verbose_name='last review of its RBI study')),
                ('outage_cost_per_day', models.FloatField(blank=True, help_text="Empty takes the site's.", null=True, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='cost of a day out of service')),
                ('diameter_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(1, 150, 'm')], verbose_name='diameter')),
                ('height_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(1, 50, 'm')], verbose_name='height')),
                ('fill_height_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.1, 50, 'm')], verbose_name='greatest fill height')),
                ('capacity_m3', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.1, 500000, 'm³')], verbose_name='capacity')),
                ('roof_type', models.CharField(blank=True, choices=[('fixed', 'Fixed'), ('floating', 'External floating'), ('internal_floating', 'Fixed, with internal floating roof'), ('open', 'Open top')], max_length=40, verbose_name='roof')),
                ('steel', models.CharField(choices=[('carbon', 'Carbon steel'), ('stainless_304', 'Stainless 304'), ('stainless_316', 'Stainless 316')], default='carbon', max_length=40, verbose_name='steel')),
                ('welded', models.BooleanField(default=True, verbose_name='welded, not riveted')),
                ('maintained_to_api653', models.BooleanField(default=True, verbose_name='maintained to API 653')),
                ('temperature_c', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(-200, 300, '°C')], verbose_name='operating temperature')),
                ('steam_coil', models.BooleanField(default=False, verbose_name='steam coil')),
                ('water_draw', models.BooleanField(default=False, verbose_name='water is drawn weekly, or after each receipt')),
                ('product_side_general', models.BooleanField(default=True, verbose_name='product-side loss is general, not local')),
                ('soil', models.CharField(blank=True, choices=[('gravel', 'Gravel'), ('coarse_sand', 'Coarse sand'), ('fine_sand', 'Fine sand'), ('very_fine_sand', 'Very fine sand'), ('silt', 'Silt'), ('sandy_clay', 'Sandy clay'), ('clay', 'Clay'), ('concrete_asphalt', 'Concrete or asphalt')], help_text='Needed for a risk figure.', max_length=40, verbose_name='soil')),
                ('groundwater_depth_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0, 1000, 'm')], verbose_name='depth to groundwater')),
                ('soil_resistivity_ohm_cm', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(1, 100000000.0, '')], verbose_name='soil resistivity (Ω·cm)')),
                ('pad', models.CharField(blank=True, choices=[('high_salt_soil', 'Soil high in salt'), ('crushed_limestone', 'Crushed limestone'), ('native_soil', 'Native soil'), ('construction_sand', 'Construction sand'), ('continuous_asphalt', 'Continuous asphalt'), ('continuous_concrete', 'Continuous concrete'), ('oil_sand', 'Oil sand'), ('high_resistivity_low_chloride_sand', 'Sand of high resistivity, low chloride')], max_length=40, verbose_name='pad')),
                ('drainage', models.CharField(blank=True, choices=[('third_often_under_water', 'A third of the edge is often under water'), ('storm_water_collects', 'Storm water collects at the tank'), ('drains_away', 'Storm water drains away')], max_length=40, verbose_name='drainage')),
                ('hard_foundation', models.BooleanField(default=False, verbose_name='stands on concrete or asphalt')),
                ('sound_dike', models.BooleanField(default=True, verbose_name='has a sound dike')),
                ('release_barrier', models.BooleanField(blank=True, help_text='A double bottom or liner with leak detection. Needed for a risk figure.', null=True, verbose_name='release prevention barrier')),
                ('barrier_to_api650', models.BooleanField(default=True, verbose_name='the barrier, if any, is to API 650')),
                ('cathodic_protection', models.CharField(choices=[('none', 'None'), ('not_to_api651', 'Installed, not to API 651'), ('to_api651', 'To API 651, shown to work by a survey')], default='none', max_length=40, verbose_name='cathodic protection')),
                ('detection_days', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.01, 3650, '')], verbose_name='days to detect a floor leak')),
                ('detectable_loss_m3', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.001, 500000, 'm³')], verbose_name='least loss that is noticed')),
                ('detection_reason', models.CharField(blank=True, max_length=300, verbose_name='how leaks are detected')),
                ('lining', models.CharField(choices=[('none', 'None'), ('thin', 'Thin, sprayed coating'), ('filled', 'Filled coating'), ('reinforced', 'Reinforced (fibreglass)')], default='none', max_length=40, verbose_name='floor lining, to API 652')),
                ('lining_applied_on', models.DateField(blank=True, null=True, validators=[apps.core.fields.not_in_future], verbose_name='lining applied')),
                ('lining_life_years', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(1, 50, '')], verbose_name='expected life of the lining (years)')),
                ('lining_condition', models.CharField(choices=[('good', 'Good'), ('average', 'Average'), ('poor', 'Poor')], default='good', max_length=40, verbose_name='condition of the lining')),
                ('lining_monitored', models.BooleanField(default=False, verbose_name='the lining is monitored')),
                ('insulation', models.CharField(choices=[('none', 'None'), ('foam_glass', 'Foam glass'), ('perlite', 'Perlite'), ('other', 'Other or unknown')], default='none', max_length=40, verbose_name='shell insulation')),
                ('insulation_condition', models.CharField(choices=[('good', 'Good'), ('average', 'Average'), ('poor', 'Poor')], default='average', max_length=40, verbose_name='condition of the insulation')),
                ('insulation_complexity', models.CharField(choices=[('low', 'Low'), ('average', 'Average'), ('high', 'High')], default='average', max_length=40, verbose_name='complexity of the insulation')),
                ('paint_quality', models.CharField(choices=[('none', 'None or poor'), ('medium', 'Medium'), ('high', 'High')], default='none', max_length=40, verbose_name='external paint')),
                ('painted_on', models.DateField(blank=True, null=True, validators=[apps.core.fields.not_in_future], verbose_name='painted')),
                ('holds_water', models.BooleanField(default=False, verbose_name='the shell traps water or meets soil')),
                ('product', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='tanks', to='tanks.product', verbose_name='product')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='tanks', to='sites.site')),
            ],
            options={
                'verbose_name': 'tank',
                'ordering': ['tag', 'id'],
            },
        ),
        migrations.CreateModel(
            name='ProductChange',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('changed_on', models.DateField(validators=[apps.core.fields.not_in_future], verbose_name='changed')),
                ('new_product', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tanks.product')),
                ('old_product', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tanks.product')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='product_changes', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'change of product',
                'ordering': ['-changed_on', '-id'],
            },
        ),
        migrations.AddField(
            model_name='component',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='components', to='tanks.tank'),
        ),
        migrations.CreateModel(
            name='Plate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=40, verbose_name='plate')),
                ('key', models.CharField(help_text='The name without case or spaces', max_length=160)),
                ('component', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='plates', to='tanks.component')),
            ],
            options={
                'ordering': ['id'],
                'constraints': [models.UniqueConstraint(fields=('component', 'key'), name='one_plate_name')],
            },
        ),
        migrations.AddConstraint(
            model_name='product',
            constraint=models.UniqueConstraint(fields=('site', 'name'), name='one_product_name'),
        ),
        migrations.AddConstraint(
            model_name='tank',
            constraint=models.UniqueConstraint(fields=('site', 'tag'), name='one_tag_per_site'),
        ),
        migrations.AddConstraint(
            model_name='tank',
            constraint=models.UniqueConstraint(condition=models.Q(('equipment_number', ''), _negated=True), fields=('site', 'external_system', 'equipment_number'), name='one_tank_per_equipment_number'),
        ),
        migrations.AddConstraint(
            model_name='tank',
            constraint=models.CheckConstraint(condition=models.Q(('fill_height_m__lte', models.F('height_m'))), name='fill_within_height', violation_error_message='The fill height is above the top of the shell.'),
        ),
        migrations.AddConstraint(
            model_name='component',
            constraint=models.UniqueConstraint(condition=models.Q(('replaced_on', None)), fields=('tank', 'kind', 'number'), name='one_component_in_service', violation_error_message='The tank already has this component.'),
        ),
        migrations.AddConstraint(
            model_name='component',
            constraint=models.CheckConstraint(condition=models.Q(('replaced_on__gt', models.F('in_service_on'))), name='replaced_after_installed', violation_error_message='It must enter service before its replacement does.'),
        ),
    ]
