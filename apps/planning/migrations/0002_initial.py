import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('inspections', '0002_initial'),
        ('planning', '0001_initial'),
        ('sites', '0001_initial'),
        ('tanks', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='calendarlink',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='sites.site'),
        ),
        migrations.AddField(
            model_name='calendarlink',
            name='user',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='calendar_links', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='digest',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to='sites.site'),
        ),
        migrations.AddField(
            model_name='digest',
            name='user',
            field=models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='digests', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='outage',
            name='inspection',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='outage',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='outages', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='outagejob',
            name='outage',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='jobs', to='planning.outage', verbose_name='outage'),
        ),
        migrations.AddField(
            model_name='productlimit',
            name='product',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='programme_limit', to='tanks.product'),
        ),
        migrations.AddField(
            model_name='programme',
            name='adopted_by',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='programme',
            name='created_by',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='programme',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='programmes', to='sites.site'),
        ),
        migrations.AddField(
            model_name='programmelimits',
            name='site',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='programme_limits', to='sites.site'),
        ),
        migrations.AddField(
            model_name='slot',
            name='programme',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='slots', to='planning.programme'),
        ),
        migrations.AddField(
            model_name='slot',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='slots', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='tankplan',
            name='tank',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='plan', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='workorder',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='work_orders', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='yearbudget',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='year_budgets', to='sites.site'),
        ),
        migrations.AddConstraint(
            model_name='calendarlink',
            constraint=models.UniqueConstraint(fields=('site', 'user'), name='one_link_a_site'),
        ),
        migrations.AddConstraint(
            model_name='digest',
            constraint=models.UniqueConstraint(fields=('site', 'user'), name='one_digest_a_site'),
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
