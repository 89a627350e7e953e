import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('analysis', '0001_initial'),
        ('inspections', '0001_initial'),
        ('sites', '0001_initial'),
        ('tanks', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='approval',
            name='certificate',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='approvals', to='inspections.certificate'),
        ),
        migrations.AddField(
            model_name='approval',
            name='decided_by',
            field=models.ForeignKey(editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='approval',
            name='submitted_by',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='approval',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='approvals', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='assessment',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='assessments', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='approval',
            name='assessment',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='approvals', to='analysis.assessment'),
        ),
        migrations.AddField(
            model_name='deferral',
            name='assessment',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, related_name='deferrals', to='analysis.assessment'),
        ),
        migrations.AddField(
            model_name='deferral',
            name='decided_by',
            field=models.ForeignKey(editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='deferral',
            name='requested_by',
            field=models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='deferral',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='deferrals', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='duedate',
            name='assessment',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='due_dates', to='analysis.assessment'),
        ),
        migrations.AddField(
            model_name='duedate',
            name='deferral',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='due_dates', to='analysis.deferral'),
        ),
        migrations.AddField(
            model_name='duedate',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='due_dates', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='hindcast',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='hindcasts', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='logcheck',
            name='checked_by',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='logcheck',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='log_checks', to='sites.site'),
        ),
        migrations.AddField(
            model_name='repairplan',
            name='created_by',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
        ),
        migrations.AddField(
            model_name='repairplan',
            name='tank',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='repair_plan', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='riskcurve',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='risk_curves', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='assessment',
            name='risk_curve',
            field=models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analysis.riskcurve'),
        ),
        migrations.AddField(
            model_name='riskyear',
            name='curve',
            field=models.ForeignKey(db_index=False, on_delete=django.db.models.deletion.PROTECT, related_name='years', to='analysis.riskcurve'),
        ),
        migrations.AddField(
            model_name='siteprior',
            name='tank',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='site_prior', to='tanks.tank'),
        ),
        migrations.CreateModel(
            name='TankState',
            fields=[
                ('tank', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, primary_key=True, related_name='state', serialize=False, to='tanks.tank')),
                ('changes', models.PositiveBigIntegerField(default=0)),
                ('assessed_changes', models.PositiveBigIntegerField(default=0)),
                ('standing', models.CharField(choices=[('unapproved', 'Unapproved'), ('submitted', 'Submitted'), ('approved', 'Approved'), ('stale', 'Approval is stale'), ('provisional', 'Provisional')], default='unapproved', max_length=40, verbose_name='standing')),
                ('settled_sequence', models.PositiveBigIntegerField(default=0)),
                ('fit_for_service', models.BooleanField(default=True)),
                ('mitigation_needed', models.BooleanField(default=False)),
                ('risk_lacks', models.TextField(blank=True)),
                ('assumed_inputs', models.TextField(blank=True)),
                ('assessment', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analysis.assessment')),
                ('risk_curve', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='analysis.riskcurve')),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.AddConstraint(
            model_name='approval',
            constraint=models.UniqueConstraint(condition=models.Q(('state', 'submitted')), fields=('tank',), name='one_submission_waiting'),
        ),
        migrations.AddConstraint(
            model_name='deferral',
            constraint=models.UniqueConstraint(condition=models.Q(('state__in', ('requested', 'approved'))), fields=('tank', 'kind', 'state'), name='one_live_deferral'),
        ),
        migrations.AddConstraint(
            model_name='deferral',
            constraint=models.CheckConstraint(condition=models.Q(('minimum_thickness_on', None), ('deferred_to__lte', models.F('minimum_thickness_on')), _connector='OR'), name='deferred_within_life'),
        ),
        migrations.AddConstraint(
            model_name='duedate',
            constraint=models.UniqueConstraint(condition=models.Q(('superseded_at', None)), fields=('tank', 'kind'), name='one_date_in_force'),
        ),
        migrations.AddConstraint(
            model_name='hindcast',
            constraint=models.UniqueConstraint(fields=('tank', 'zone'), name='one_hindcast_a_zone'),
        ),
        migrations.AddConstraint(
            model_name='riskcurve',
            constraint=models.UniqueConstraint(fields=('tank', 'sha256'), name='one_risk_curve'),
        ),
        migrations.AddConstraint(
            model_name='riskyear',
            constraint=models.UniqueConstraint(fields=('curve', 'first_day'), name='one_risk_year'),
        ),
    ]
