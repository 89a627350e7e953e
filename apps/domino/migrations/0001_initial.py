import apps.core.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('analysis', '0001_initial'),
        ('sites', '0001_initial'),
        ('tanks', '0001_initial'),
    ]

    operations = [
        migrations.CreateModel(
            name='DominoAssessment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='assessed')),
                ('format', models.PositiveSmallIntegerField(default=1)),
                ('method_version', models.PositiveSmallIntegerField()),
                ('versions', models.JSONField(help_text='Of tankrbi, numpy and scipy')),
                ('seed', models.PositiveBigIntegerField(null=True)),
                ('input_json', models.TextField(blank=True)),
                ('input_sha256', models.CharField(blank=True, max_length=64)),
                ('result_json', models.TextField(blank=True)),
                ('result_sha256', models.CharField(blank=True, max_length=64)),
                ('lacks', models.TextField(blank=True, help_text='If not empty, there are no figures')),
                ('notes', models.TextField(blank=True, help_text='What was assumed of this tank, one a line')),
                ('measured_on', models.DateField(help_text="The shell's last thickness reading", null=True)),
                ('forecast_on', models.DateField(help_text='The day of the forecast shell', null=True)),
                ('built_per_year', models.FloatField(help_text='Frequency of damage, as built', null=True)),
                ('measured_per_year', models.FloatField(help_text='Null if never measured', null=True)),
                ('forecast_per_year', models.FloatField(help_text='At the next internal inspection', null=True)),
                ('forecast_high_per_year', models.FloatField(help_text='Its 95 % sampling bound', null=True)),
                ('governing_scenario', models.CharField(blank=True, max_length=200)),
                ('governing_mode', models.CharField(blank=True, choices=[('static_flexure', 'Static flexure'), ('static_overturning', 'Static overturning'), ('static_buckling', 'Static buckling'), ('dynamic_flexure', 'Dynamic flexure'), ('dynamic_overturning', 'Dynamic overturning'), ('dynamic_buckling', 'Dynamic buckling'), ('perforation', 'Perforation'), ('impact_flexure', 'Flexure by impact'), ('impact_overturning', 'Overturning by impact')], max_length=40, verbose_name='governing mode')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='domino_assessments', to='tanks.tank')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='DominoSettings',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('static_modes_count', models.BooleanField(default=False, help_text='They hold the peak pressure for ever, and are always shown.', verbose_name='static modes count as damage')),
                ('buckling_criterion', models.CharField(choices=[('amplification', 'A dent grows past the limit'), ('first_yield', 'First yield (stricter)')], default='amplification', max_length=40, verbose_name='dynamic buckling means')),
                ('amplification_limit', models.FloatField(default=1000.0, help_text='The default is not confirmed in any source.', validators=[apps.core.fields.Between(1, 1000000.0, '')], verbose_name="limit on a dent's growth")),
                ('end_fixity', models.FloatField(default=1.25, help_text='The default is not confirmed in any source.', validators=[apps.core.fields.Between(0.1, 2, '')], verbose_name='factor on buckling for a fixed base')),
                ('liquid_credit', models.BooleanField(default=False, help_text='Unsafe for a part-full tank, whose dry top can buckle alone.', verbose_name='the liquid resists buckling')),
                ('tilt_limit_rad', models.FloatField(default=0.01, validators=[apps.core.fields.Between(0.0001, 1.571, '')], verbose_name='tilt that counts as damage (rad)')),
                ('dynamic_increase', models.FloatField(default=1.2, validators=[apps.core.fields.Between(1, 2, '')], verbose_name='dynamic factor on yield')),
                ('damping_ratio', models.FloatField(default=0.0, validators=[apps.core.fields.Between(0, 0.2, '')], verbose_name='damping ratio in flexure')),
                ('perforation_model', models.CharField(choices=[('brl', 'BRL'), ('neilson', 'Neilson 1985'), ('sri', 'SRI 1963'), ('jowett', 'Jowett 1986'), ('ohte', 'Ohte 1982'), ('de_marre', 'De Marre'), ('wen_jones', 'Wen-Jones 1992'), ('thor', 'THOR (small, fast fragments)')], default='brl', max_length=40, verbose_name='perforation formula')),
                ('impact_at_top', models.BooleanField(default=False, verbose_name='fragments strike the top of the shell')),
                ('youngs_modulus_mpa', models.FloatField(default=210000.0, validators=[apps.core.fields.Between(100000, 300000, 'MPa')], verbose_name="Young's modulus")),
                ('thickness_cov', models.FloatField(default=0.05, help_text='Standard deviation over mean.', validators=[apps.core.fields.Between(0, 0.5, '')], verbose_name='scatter of thickness')),
                ('yield_cov', models.FloatField(default=0.05, validators=[apps.core.fields.Between(0, 0.5, '')], verbose_name='scatter of yield strength')),
                ('samples', models.PositiveIntegerField(blank=True, help_text="Empty shares 16,000 among a tank's scenarios. More take longer.", null=True, validators=[apps.core.fields.Between(64, 50000)], verbose_name='samples for each scenario and shell')),
                ('site', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='domino_settings', to='sites.site')),
            ],
            options={
                'verbose_name': 'domino assumptions',
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='DominoState',
            fields=[
                ('tank', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='domino', serialize=False, to='tanks.tank')),
                ('changes', models.PositiveBigIntegerField(default=0)),
                ('assessed_changes', models.PositiveBigIntegerField(default=0)),
                ('due_on', models.DateField(null=True)),
                ('tank_status', models.CharField(blank=True, choices=[('in_service', 'In service'), ('open', 'Open'), ('retired', 'Retired')], max_length=40, verbose_name='status')),
                ('corrosion', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analysis.assessment')),
                ('latest', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='domino.dominoassessment')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='TankExposure',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('east_m', models.FloatField(blank=True, help_text='Of its centre, from any origin that the whole site shares.', null=True, validators=[apps.core.fields.Between(-10000000.0, 10000000.0, 'm')], verbose_name='east')),
                ('north_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(-10000000.0, 10000000.0, 'm')], verbose_name='north')),
                ('fill_low_percent', models.FloatField(default=0.0, help_text='Of the greatest fill height. Every level between the two is as likely.', validators=[apps.core.fields.Between(0, 100, '')], verbose_name='lowest fill (%)')),
                ('fill_high_percent', models.FloatField(default=100.0, validators=[apps.core.fields.Between(0, 100, '')], verbose_name='highest fill (%)')),
                ('tank', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='exposure', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'position and fill',
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='ExplosionSource',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('east_m', models.FloatField(blank=True, help_text='Of its centre, from any origin that the whole site shares.', null=True, validators=[apps.core.fields.Between(-10000000.0, 10000000.0, 'm')], verbose_name='east')),
                ('north_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(-10000000.0, 10000000.0, 'm')], verbose_name='north')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('frequency_per_year', models.FloatField(help_text='From the safety report, such as 1e-4.', validators=[apps.core.fields.Between(1e-12, 1000, '')], verbose_name='times a year')),
                ('notes', models.TextField(blank=True, max_length=2000, verbose_name='where the figures come from')),
                ('described_by', models.CharField(choices=[('overpressure', 'Overpressure and duration at the tank'), ('tnt', 'Mass of TNT'), ('cloud', 'Vapour cloud')], default='cloud', max_length=40, verbose_name='described by')),
                ('overpressure_kpa', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.01, 1000, 'kPa')], verbose_name='side-on overpressure')),
                ('duration_ms', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.1, 10000, '')], verbose_name='positive duration (ms)')),
                ('tnt_kg', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.001, 100000000.0, 'kg')], verbose_name='TNT on the ground')),
                ('cloud_m3', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0.1, 100000000.0, '')], verbose_name='congested volume')),
                ('strength', models.PositiveSmallIntegerField(blank=True, help_text='From 1, a weak deflagration, to 10, a detonation.', null=True, validators=[apps.core.fields.Between(1, 10)], verbose_name='multi-energy strength')),
                ('signature', models.PositiveSmallIntegerField(blank=True, choices=[(1, 'Exponential detonation'), (2, 'Vapour cloud deflagration'), (3, 'Quick deflagration'), (4, 'Linear detonation')], help_text='Empty: a quick deflagration for a cloud, else an exponential detonation.', null=True, verbose_name='signature')),
                ('overpressure_cov', models.FloatField(default=0.17, help_text='Standard deviation over mean.', validators=[apps.core.fields.Between(0, 1, '')], verbose_name='scatter of overpressure')),
                ('duration_cov', models.FloatField(default=0.17, validators=[apps.core.fields.Between(0, 1, '')], verbose_name='scatter of duration')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='sites.site')),
                ('tank', models.ForeignKey(blank=True, help_text='Empty: it acts on every tank.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tanks.tank', verbose_name='only on tank')),
            ],
            options={
                'verbose_name': 'explosion source',
                'ordering': ['name', 'id'],
                'abstract': False,
                'constraints': [models.UniqueConstraint(fields=('site', 'name'), name='one_explosionsource_name')],
            },
        ),
        migrations.CreateModel(
            name='FragmentSource',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('east_m', models.FloatField(blank=True, help_text='Of its centre, from any origin that the whole site shares.', null=True, validators=[apps.core.fields.Between(-10000000.0, 10000000.0, 'm')], verbose_name='east')),
                ('north_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(-10000000.0, 10000000.0, 'm')], verbose_name='north')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('frequency_per_year', models.FloatField(help_text='From the safety report, such as 1e-4.', validators=[apps.core.fields.Between(1e-12, 1000, '')], verbose_name='times a year')),
                ('notes', models.TextField(blank=True, max_length=2000, verbose_name='where the figures come from')),
                ('diameter_m', models.FloatField(validators=[apps.core.fields.Between(0.001, 20, 'm')], verbose_name='diameter')),
                ('length_m', models.FloatField(validators=[apps.core.fields.Between(0.001, 100, 'm')], verbose_name='length')),
                ('wall_mm', models.FloatField(blank=True, help_text='Empty: a solid rod.', null=True, validators=[apps.core.fields.Between(0.1, 1000, 'mm')], verbose_name='wall')),
                ('speed_m_s', models.FloatField(validators=[apps.core.fields.Between(0.1, 3000, 'm/s')], verbose_name='speed at impact')),
                ('reach_m', models.FloatField(blank=True, help_text='Empty: it can reach every tank.', null=True, validators=[apps.core.fields.Between(1, 10000, 'm')], verbose_name='farthest flight')),
                ('hit_probability', models.FloatField(blank=True, help_text='Empty: the share of all directions in which that tank stands.', null=True, validators=[apps.core.fields.Between(1e-09, 1, '')], verbose_name='chance of striking a tank')),
                ('speed_cov', models.FloatField(default=0.27, help_text='Standard deviation over mean.', validators=[apps.core.fields.Between(0, 1, '')], verbose_name='scatter of speed')),
                ('size_cov', models.FloatField(default=0.1, validators=[apps.core.fields.Between(0, 1, '')], verbose_name='scatter of each size')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='sites.site')),
                ('tank', models.ForeignKey(blank=True, help_text='Empty: it acts on every tank.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='tanks.tank', verbose_name='only on tank')),
            ],
            options={
                'verbose_name': 'fragment',
                'ordering': ['name', 'id'],
                'abstract': False,
                'constraints': [models.UniqueConstraint(fields=('site', 'name'), name='one_fragmentsource_name')],
            },
        ),
    ]
