from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
    ]

    operations = [
        migrations.CreateModel(
            name='Approval',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('state', models.CharField(choices=[('submitted', 'Waiting'), ('approved', 'Approved'), ('returned', 'Returned'), ('lapsed', 'Lapsed')], default='submitted', editable=False, max_length=40, verbose_name='state')),
                ('submitted_at', models.DateTimeField(editable=False, verbose_name='submitted')),
                ('note', models.TextField(blank=True, max_length=2000, verbose_name='note for the manager')),
                ('inspector', models.CharField(editable=False, max_length=100, verbose_name='authorised inspector')),
                ('certificate_number', models.CharField(editable=False, max_length=60, verbose_name='certificate number')),
                ('certificate_expires_on', models.DateField(editable=False, verbose_name='certificate valid until')),
                ('risk_target_per_year', models.FloatField(editable=False, verbose_name='adopted risk target')),
                ('currency', models.CharField(editable=False, max_length=3, verbose_name='currency')),
                ('decided_at', models.DateTimeField(editable=False, null=True, verbose_name='decided')),
                ('comment', models.TextField(blank=True, max_length=2000, verbose_name="manager's comment")),
                ('stale_at', models.DateTimeField(editable=False, null=True, verbose_name='stale since')),
            ],
            options={
                'verbose_name': 'approval',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Assessment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='assessed')),
                ('format', models.PositiveSmallIntegerField(default=1)),
                ('method_version', models.PositiveSmallIntegerField()),
                ('versions', models.JSONField(help_text='Of tankrbi, numpy and scipy')),
                ('seed', models.PositiveBigIntegerField()),
                ('input_json', models.TextField()),
                ('input_sha256', models.CharField(max_length=64)),
                ('result_json', models.TextField()),
                ('result_sha256', models.CharField(max_length=64)),
                ('substance_sha256', models.CharField(help_text='Of what an approval covers: method and input, less routine rounds', max_length=64)),
                ('dates_json', models.TextField(help_text='A `ComputedDate` for each kind of inspection')),
                ('fit_for_service', models.BooleanField()),
                ('mitigation_needed', models.BooleanField()),
                ('risk_lacks', models.TextField(blank=True)),
                ('assumed_inputs', models.TextField(blank=True)),
            ],
            options={
                'verbose_name': 'assessment',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Deferral',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('kind', models.CharField(choices=[('internal', 'Internal'), ('external_thickness', 'External thickness'), ('external_visual', 'External visual'), ('routine', 'Routine')], max_length=40, verbose_name='inspection')),
                ('deferred_to', models.DateField(verbose_name='deferred to')),
                ('reason', models.TextField(max_length=2000, verbose_name='why it cannot be done on time')),
                ('mitigation', models.TextField(max_length=2000, verbose_name='mitigation until then')),
                ('state', models.CharField(choices=[('requested', 'Waiting'), ('approved', 'In force'), ('refused', 'Refused'), ('withdrawn', 'Withdrawn'), ('suspended', 'Suspended'), ('closed', 'Closed')], default='requested', editable=False, max_length=40, verbose_name='state')),
                ('original_due_on', models.DateField(editable=False, verbose_name='original date')),
                ('counted_from', models.DateField(editable=False, verbose_name='counted from')),
                ('minimum_thickness_on', models.DateField(editable=False, null=True, verbose_name='minimum thickness is reached')),
                ('original_risk_per_year', models.FloatField(editable=False, null=True, verbose_name='risk a year on the original date')),
                ('deferred_risk_per_year', models.FloatField(editable=False, null=True, verbose_name='risk a year on the deferred date')),
                ('added_risk', models.FloatField(editable=False, null=True, verbose_name='expected loss over the delay')),
                ('currency', models.CharField(editable=False, max_length=3, verbose_name='currency')),
                ('original_p_below_minimum', models.FloatField(editable=False, null=True, verbose_name='chance of a floor under its minimum, original date')),
                ('deferred_p_below_minimum', models.FloatField(editable=False, null=True, verbose_name='chance of a floor under its minimum, deferred date')),
                ('requested_at', models.DateTimeField(editable=False, verbose_name='requested')),
                ('decided_at', models.DateTimeField(editable=False, null=True, verbose_name='decided')),
                ('comment', models.TextField(blank=True, max_length=2000, verbose_name="manager's comment")),
                ('ended_at', models.DateTimeField(editable=False, null=True, verbose_name='ended')),
                ('end_reason', models.TextField(blank=True, max_length=2000, verbose_name='why it ended')),
            ],
            options={
                'verbose_name': 'deferral',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='DueDate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('internal', 'Internal'), ('external_thickness', 'External thickness'), ('external_visual', 'External visual'), ('routine', 'Routine')], max_length=40, verbose_name='inspection')),
                ('due_on', models.DateField(db_index=True, verbose_name='due')),
                ('basis', models.CharField(choices=[('fixed', 'Fixed interval'), ('remaining_life', 'Remaining life'), ('risk', 'Risk target'), ('forecast', 'Forecast'), ('minimum_thickness', 'Minimum thickness')], max_length=40, verbose_name='basis')),
                ('reason', models.TextField(verbose_name='reason')),
                ('scope', models.TextField(blank=True, verbose_name='scope')),
                ('counted_from', models.DateField(verbose_name='counted from')),
                ('standing', models.CharField(choices=[('unapproved', 'Unapproved'), ('approved', 'Approved'), ('shortened', 'Brought forward'), ('provisional', 'Provisional'), ('deferred', 'Deferred'), ('routine', 'Needs no approval')], default='unapproved', max_length=40, verbose_name='standing')),
                ('original_due_on', models.DateField(null=True, verbose_name='due without the deferral')),
                ('cause', models.CharField(choices=[('assessment', 'Assessment'), ('inspection', 'New inspection'), ('approval', 'Approval'), ('deferral', 'Deferral'), ('deferral_ended', 'End of a deferral')], max_length=40, verbose_name='cause')),
                ('recorded_at', models.DateTimeField(verbose_name='recorded')),
                ('superseded_at', models.DateTimeField(null=True, verbose_name='superseded')),
            ],
            options={
                'verbose_name': 'due date',
                'ordering': ['due_on', 'id'],
            },
        ),
        migrations.CreateModel(
            name='Hindcast',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('zone', models.CharField(choices=[('centre', 'Centre plates'), ('critical_zone', 'Critical zone'), ('annular', 'Annular ring'), ('course', 'Shell course'), ('roof', 'Roof')], max_length=40, verbose_name='zone')),
                ('forecast_from', models.DateField(verbose_name='forecast from')),
                ('surveyed_on', models.DateField(verbose_name='surveyed')),
                ('p50_mm', models.FloatField(verbose_name='median')),
                ('p90_mm', models.FloatField(verbose_name='90 % bound')),
                ('straight_line_mm', models.FloatField(verbose_name='straight line')),
                ('found_mm', models.FloatField(null=True, verbose_name='found')),
                ('bound_held', models.BooleanField(null=True, verbose_name='bound held')),
                ('median_held', models.BooleanField(null=True, verbose_name='median held')),
                ('straight_line_held', models.BooleanField(null=True, verbose_name='line held')),
                ('tool_changed', models.BooleanField(verbose_name='tool changed')),
            ],
            options={
                'ordering': ['tank__tag', 'zone'],
            },
        ),
        migrations.CreateModel(
            name='LogCheck',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('checked_at', models.DateTimeField(auto_now_add=True, verbose_name='checked')),
                ('head_sequence', models.PositiveBigIntegerField()),
                ('head_sha256', models.CharField(max_length=64)),
                ('known_head_sha256', models.CharField(blank=True, max_length=64)),
                ('counts', models.JSONField(default=dict, help_text='Of entries, records, readings and files')),
                ('fault_count', models.PositiveIntegerField()),
                ('faults', models.JSONField(default=list, help_text='The first of them, as sentences')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='RepairPlan',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('created_at', models.DateTimeField(auto_now_add=True)),
                ('tank_changes', models.PositiveBigIntegerField(help_text='TankState.changes when it was made')),
                ('result_json', models.TextField()),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='RiskCurve',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sha256', models.CharField(max_length=64)),
            ],
        ),
        migrations.CreateModel(
            name='RiskYear',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('first_day', models.IntegerField()),
                ('last_day', models.IntegerField()),
                ('damage_factor', models.FloatField()),
                ('damage_factor_change_per_day', models.FloatField()),
                ('failures_per_year', models.FloatField()),
                ('risk_per_year', models.FloatField()),
                ('risk_change_per_day', models.FloatField()),
                ('consequence', models.FloatField()),
                ('consequence_category', models.CharField(max_length=1)),
            ],
        ),
        migrations.CreateModel(
            name='SitePrior',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('built_on', models.DateField(verbose_name='built')),
                ('similar_tanks', models.JSONField(help_text='Each with its tag, zone, summary and day of last survey', verbose_name='similar tanks')),
            ],
            options={
                'verbose_name': 'prior from similar tanks',
            },
        ),
    ]
