import apps.core.fields
import apps.planning.models.limits
import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('inspections', '0001_initial'),
        ('sites', '0001_initial'),
        ('tanks', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Outage',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('number', models.PositiveSmallIntegerField(verbose_name='number')),
                ('state', models.CharField(choices=[('next', 'Next'), ('closed', 'Closed'), ('later', 'Later')], default='next', max_length=40, verbose_name='state')),
                ('listed_on', models.DateField(auto_now_add=True, verbose_name='listed')),
                ('inspection', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='inspections.inspection')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='outages', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'outage',
                'ordering': ['tank_id', 'number'],
            },
        ),
        migrations.CreateModel(
            name='OutageJob',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('title', models.CharField(max_length=200, verbose_name='job')),
                ('trade', models.CharField(choices=[('mechanical', 'Mechanical'), ('coating', 'Coating'), ('other', 'Other'), ('monitoring', 'Monitoring until the outage')], default='mechanical', max_length=40, verbose_name='kind')),
                ('priority', models.PositiveSmallIntegerField(choices=[(1, '1: must be done'), (2, '2: should be done'), (3, '3: if time and money allow')], default=2, verbose_name='priority')),
                ('cost', models.FloatField(blank=True, help_text="The programme adds it to the outage's cost.", null=True, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='cost')),
                ('location', models.CharField(blank=True, max_length=300, verbose_name='place and extent')),
                ('standards', models.CharField(blank=True, max_length=300, verbose_name='codes and specifications')),
                ('tests', models.TextField(blank=True, max_length=2000, verbose_name='what the contractor must test')),
                ('handover', models.TextField(blank=True, max_length=2000, verbose_name='what the contractor must hand over')),
                ('done', models.BooleanField(default=False, verbose_name='done')),
                ('outage', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='jobs', to='planning.outage', verbose_name='outage')),
            ],
            options={
                'verbose_name': 'outage job',
                'ordering': ['priority', 'id'],
            },
        ),
        migrations.CreateModel(
            name='ProductLimit',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('barred_q1', models.BooleanField(default=False, verbose_name='no outage in January to March')),
                ('barred_q2', models.BooleanField(default=False, verbose_name='no outage in April to June')),
                ('barred_q3', models.BooleanField(default=False, verbose_name='no outage in July to September')),
                ('barred_q4', models.BooleanField(default=False, verbose_name='no outage in October to December')),
                ('least_capacity_m3', models.FloatField(blank=True, help_text='Empty sets no limit.', null=True, validators=[apps.core.fields.Between(0, 1000000000.0, 'm³')], verbose_name='least capacity in service')),
                ('product', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='programme_limit', to='tanks.product')),
            ],
            options={
                'verbose_name': 'limit of a product',
            },
        ),
        migrations.CreateModel(
            name='Programme',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('number', models.PositiveIntegerField(verbose_name='number')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='planned')),
                ('job_id', models.PositiveBigIntegerField(blank=True, editable=False, null=True, unique=True)),
                ('starts_on', models.DateField(verbose_name='from')),
                ('ends_on', models.DateField(verbose_name='to')),
                ('total_cost', models.FloatField(verbose_name='total cost')),
                ('gap', models.FloatField(help_text='The most by which the cost can fall, as a share', verbose_name='gap')),
                ('missed_dates', models.PositiveIntegerField(verbose_name='dates missed')),
                ('report', models.JSONField(help_text='Limits, costs, figures by year, breaches and assumptions')),
                ('adopted_at', models.DateTimeField(blank=True, null=True, verbose_name='adopted')),
                ('adoption_note', models.TextField(blank=True, max_length=2000, verbose_name='note')),
                ('superseded_at', models.DateTimeField(blank=True, null=True, verbose_name='superseded')),
                ('adopted_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('created_by', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='programmes', to='sites.site')),
            ],
            options={
                'verbose_name': 'programme',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='ProgrammeLimits',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('barred_q1', models.BooleanField(default=False, verbose_name='no outage in January to March')),
                ('barred_q2', models.BooleanField(default=False, verbose_name='no outage in April to June')),
                ('barred_q3', models.BooleanField(default=False, verbose_name='no outage in July to September')),
                ('barred_q4', models.BooleanField(default=False, verbose_name='no outage in October to December')),
                ('years', models.PositiveSmallIntegerField(default=10, help_text='5 to 20.', validators=[apps.core.fields.Between(5, 20)], verbose_name='years to plan')),
                ('yearly_budget', models.FloatField(blank=True, help_text='Empty sets no limit.', null=True, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='budget a year')),
                ('most_tanks_out', models.PositiveSmallIntegerField(blank=True, help_text='Empty sets no limit.', null=True, validators=[apps.core.fields.Between(1, 1000)], verbose_name='most tanks out at once')),
                ('outage_days', models.PositiveSmallIntegerField(blank=True, help_text='Empty assumes 60.', null=True, validators=[apps.core.fields.Between(1, 730)], verbose_name='days that an outage takes')),
                ('outage_cost', models.FloatField(blank=True, help_text='Cleaning, inspection and usual repairs. Empty assumes 150,000 times the cost factor.', null=True, validators=[apps.core.fields.Between(1, 1000000000000.0, '')], verbose_name='cost of an outage')),
                ('site', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='programme_limits', to='sites.site')),
            ],
            options={
                'verbose_name': 'programme limits',
            },
        ),
        migrations.CreateModel(
            name='Slot',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('outage_number', models.PositiveSmallIntegerField()),
                ('recurring', models.BooleanField(help_text='A later outage, whose due date is a projection')),
                ('due_on', models.DateField(help_text='As it stood when the programme was planned', verbose_name='due')),
                ('planned_on', models.DateField(null=True, verbose_name='planned')),
                ('outage_days', models.PositiveSmallIntegerField(verbose_name='days')),
                ('cost', models.FloatField(verbose_name='spend')),
                ('assumed', models.BooleanField(help_text='Its length or cost is assumed')),
                ('fixed_by', models.CharField(blank=True, choices=[('pin', 'Pinned'), ('open', 'Open now'), ('unfit', 'Not fit for service')], max_length=40, verbose_name='fixed')),
                ('missed', models.BooleanField(verbose_name='misses its date')),
                ('explanation', models.TextField(blank=True, verbose_name='note')),
                ('programme', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='slots', to='planning.programme')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='slots', to='tanks.tank')),
            ],
            options={
                'ordering': [models.OrderBy(models.F('planned_on'), nulls_last=True), 'due_on', 'id'],
            },
        ),
        migrations.CreateModel(
            name='TankPlan',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('outage_days', models.PositiveSmallIntegerField(blank=True, help_text="Empty takes the site's.", null=True, validators=[apps.core.fields.Between(1, 730)], verbose_name='days that an outage takes')),
                ('outage_cost', models.FloatField(blank=True, help_text="Empty takes the site's.", null=True, validators=[apps.core.fields.Between(1, 1000000000000.0, '')], verbose_name='cost of an outage')),
                ('interval_years', models.FloatField(blank=True, help_text='Empty repeats the present interval. It sets no due date.', null=True, validators=[apps.core.fields.Between(1, 30, '')], verbose_name='years between later outages')),
                ('pinned_on', models.DateField(blank=True, help_text='Empty leaves the day to the optimiser.', null=True, validators=[apps.planning.models.limits.plausible_day], verbose_name='pin the next outage to')),
                ('pinned_outage', models.PositiveSmallIntegerField(default=0, editable=False)),
                ('tank', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='plan', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'outage plan',
            },
        ),
        migrations.CreateModel(
            name='WorkOrder',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('kind', models.CharField(choices=[('internal', 'Internal'), ('external_thickness', 'External thickness'), ('external_visual', 'External visual'), ('routine', 'Routine')], max_length=40, verbose_name='inspection')),
                ('counted_from', models.DateField(help_text='That of the due date, which names the cycle', verbose_name='counted from')),
                ('number', models.CharField(max_length=60, verbose_name='order number')),
                ('status', models.CharField(choices=[('created', 'Created'), ('scheduled', 'Scheduled'), ('in_progress', 'In progress'), ('completed', 'Completed'), ('cancelled', 'Cancelled')], default='created', max_length=40, verbose_name='status')),
                ('planned_on', models.DateField(blank=True, null=True, validators=[apps.planning.models.limits.plausible_day], verbose_name='planned')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='work_orders', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'work order',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='YearBudget',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('year', models.PositiveSmallIntegerField(validators=[apps.core.fields.Between(2000, 2199)], verbose_name='year')),
                ('budget', models.FloatField(validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='budget')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='year_budgets', to='sites.site')),
            ],
            options={
                'verbose_name': 'budget of a year',
                'ordering': ['year'],
            },
        ),
        migrations.CreateModel(
            name='CalendarLink',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sha256', models.CharField(max_length=64, unique=True)),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='created')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='sites.site')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='calendar_links', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('site', 'user'), name='one_link_a_site')],
            },
        ),
        migrations.CreateModel(
            name='Digest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('frequency', models.CharField(choices=[('never', 'Never'), ('daily', 'Daily'), ('weekly', 'Weekly'), ('monthly', 'Monthly')], default='never', max_length=40, verbose_name='send me a digest')),
                ('address', models.EmailField(blank=True, help_text='Empty takes that of your account.', max_length=254, verbose_name='e-mail address')),
                ('days_ahead', models.PositiveSmallIntegerField(default=180, validators=[apps.core.fields.Between(1, 1825)], verbose_name='days to look ahead')),
                ('with_routine', models.BooleanField(default=False, verbose_name='include routine rounds')),
                ('sent_on', models.DateField(editable=False, null=True)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='sites.site')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='digests', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('site', 'user'), name='one_digest_a_site')],
            },
        ),
        migrations.AddConstraint(
            model_name='outage',
            constraint=models.UniqueConstraint(fields=('tank', 'number'), name='one_outage_number'),
        ),
        migrations.AddConstraint(
            model_name='outage',
            constraint=models.UniqueConstraint(condition=models.Q(('state', 'next')), fields=('tank',), name='one_next_outage'),
        ),
        migrations.AddConstraint(
            model_name='programme',
            constraint=models.UniqueConstraint(fields=('site', 'number'), name='one_programme_number'),
        ),
        migrations.AddConstraint(
            model_name='programme',
            constraint=models.UniqueConstraint(condition=models.Q(('adopted_at__isnull', False), ('superseded_at', None)), fields=('site',), name='one_programme_in_force'),
        ),
        migrations.AddConstraint(
            model_name='slot',
            constraint=models.UniqueConstraint(fields=('programme', 'tank', 'outage_number'), name='one_slot_an_outage'),
        ),
        migrations.AddConstraint(
            model_name='workorder',
            constraint=models.UniqueConstraint(fields=('tank', 'kind', 'counted_from'), name='one_order_a_cycle'),
        ),
        migrations.AddConstraint(
            model_name='yearbudget',
            constraint=models.UniqueConstraint(fields=('site', 'year'), name='one_budget_a_year'),
        ),
    ]
