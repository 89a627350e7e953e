import apps.core.fields
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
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
            ],
            options={
                'verbose_name': 'domino assumptions',
                'ordering': ['id'],
            },
        ),
    ]
