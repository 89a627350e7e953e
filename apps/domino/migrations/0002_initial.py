import apps.core.fields
import django.db.models.deletion
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('analysis', '0002_initial'),
        ('domino', '0001_initial'),
        ('sites', '0001_initial'),
        ('tanks', '0001_initial'),
    ]

    operations = [
        migrations.AddField(
            model_name='dominoassessment',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='domino_assessments', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='dominosettings',
            name='site',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='domino_settings', to='sites.site'),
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
