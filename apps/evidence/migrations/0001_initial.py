import apps.core.fields
import django.db.models.deletion
import django.utils.timezone
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('jobs', '0001_initial'),
        ('sites', '0001_initial'),
        ('tanks', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='AuditNote',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('subject', models.CharField(max_length=200, verbose_name='subject')),
                ('text', models.TextField(max_length=5000, verbose_name='note')),
                ('state', models.CharField(choices=[('open', 'Open'), ('answered', 'Answered'), ('closed', 'Closed')], default='open', editable=False, max_length=40, verbose_name='state')),
                ('raised_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='raised')),
                ('answer', models.TextField(blank=True, max_length=5000, verbose_name='answer')),
                ('answered_at', models.DateTimeField(editable=False, null=True, verbose_name='answered')),
                ('closed_at', models.DateTimeField(editable=False, null=True, verbose_name='closed')),
                ('answered_by', models.ForeignKey(editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('closed_by', models.ForeignKey(editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('raised_by', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='audit_notes', to='sites.site')),
                ('tank', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='audit_notes', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'audit note',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='Document',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('kind', models.CharField(choices=[('drawings', 'Design drawings'), ('calculations', 'Design calculations'), ('calibration', 'Calibration records'), ('safety_report', 'Safety report'), ('operating_manual', 'Operating manual'), ('unit_costs', 'Unit costs'), ('inspection_report', 'Inspection reports'), ('maintenance', 'Records of maintenance and painting'), ('final_book', "Contractors' final books"), ('visit_report', 'Reports of visits and checks'), ('attestation', "Third party's attestation, if any")], max_length=40, verbose_name='kind')),
                ('title', models.CharField(max_length=200, verbose_name='title')),
                ('kept_at', models.CharField(blank=True, help_text='For a document that is not uploaded: its archive and number.', max_length=300, verbose_name='where it is kept')),
                ('file_sha256', models.CharField(blank=True, editable=False, max_length=64)),
                ('filed_at', models.DateTimeField(default=django.utils.timezone.now, editable=False, verbose_name='filed')),
                ('withdrawn_at', models.DateTimeField(editable=False, null=True, verbose_name='withdrawn')),
                ('file', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='sites.storedfile')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='documents', to='sites.site')),
                ('tank', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='documents', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'document',
                'ordering': ['kind', '-id'],
            },
        ),
        migrations.CreateModel(
            name='EvidencePack',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('as_of', models.DateField(verbose_name='as of')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='made')),
                ('head_sequence', models.PositiveBigIntegerField(verbose_name='last change')),
                ('head_sha256', models.CharField(max_length=64, verbose_name='head of the change log')),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='sites.storedfile')),
                ('job', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='+', to='jobs.job')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='evidence_packs', to='sites.site')),
            ],
            options={
                'verbose_name': 'evidence pack',
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='ScoreBands',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('age_2_years', models.FloatField(default=15, validators=[apps.core.fields.Between(0, 200, '')], verbose_name='age for a 2 (years)')),
                ('age_3_years', models.FloatField(default=30, validators=[apps.core.fields.Between(0, 200, '')], verbose_name='age for a 3 (years)')),
                ('age_4_years', models.FloatField(default=45, validators=[apps.core.fields.Between(0, 200, '')], verbose_name='age for a 4 (years)')),
                ('damage_2_percent', models.FloatField(default=25, validators=[apps.core.fields.Between(0, 100, '')], verbose_name='pit depth for a 2 (%)')),
                ('damage_3_percent', models.FloatField(default=50, validators=[apps.core.fields.Between(0, 100, '')], verbose_name='pit depth for a 3 (%)')),
                ('damage_4_percent', models.FloatField(default=75, validators=[apps.core.fields.Between(0, 100, '')], verbose_name='pit depth for a 4 (%)')),
                ('rate_2_mm_per_year', models.FloatField(default=0.05, validators=[apps.core.fields.Between(0, 10, 'mm/y')], verbose_name='corrosion rate for a 2')),
                ('rate_3_mm_per_year', models.FloatField(default=0.15, validators=[apps.core.fields.Between(0, 10, 'mm/y')], verbose_name='corrosion rate for a 3')),
                ('rate_4_mm_per_year', models.FloatField(default=0.3, validators=[apps.core.fields.Between(0, 10, 'mm/y')], verbose_name='corrosion rate for a 4')),
                ('life_2_years', models.FloatField(default=5, validators=[apps.core.fields.Between(0, 200, '')], verbose_name='remaining life for a 2 (years)')),
                ('life_3_years', models.FloatField(default=10, validators=[apps.core.fields.Between(0, 200, '')], verbose_name='remaining life for a 3 (years)')),
                ('life_4_years', models.FloatField(default=20, validators=[apps.core.fields.Between(0, 200, '')], verbose_name='remaining life for a 4 (years)')),
                ('index_watch_from', models.FloatField(default=0, validators=[apps.core.fields.Between(-3, 3, '')], verbose_name='least index that reads “Watch”')),
                ('index_good_from', models.FloatField(default=0.5, validators=[apps.core.fields.Between(-3, 3, '')], verbose_name='least index that reads “In hand”')),
                ('site', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='score_bands', to='sites.site')),
            ],
            options={
                'verbose_name': 'score bands',
            },
        ),
        migrations.CreateModel(
            name='Scorecard',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('scored_on', models.DateField(validators=[apps.core.fields.not_in_future], verbose_name='scored')),
                ('recorded_at', models.DateTimeField(default=django.utils.timezone.now, editable=False)),
                ('speeding_mean', models.FloatField(editable=False, verbose_name='speeding')),
                ('slowing_mean', models.FloatField(editable=False, verbose_name='slowing')),
                ('index', models.FloatField(editable=False, verbose_name='index')),
                ('scored_by', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='scorecards', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'ageing scorecard',
                'ordering': ['-scored_on', '-id'],
            },
        ),
        migrations.CreateModel(
            name='FactorScore',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('factor', models.CharField(choices=[('age', 'Age'), ('stops', 'Stops'), ('failures', 'Failures'), ('incidents', 'Incidents and near misses'), ('damage', 'Damage and defects'), ('mechanisms', 'Deterioration mechanisms'), ('management', 'Integrity management system'), ('audits', 'Audits'), ('results', 'Inspection results'), ('checks', 'Adequacy of the checks'), ('process_control', 'Process control'), ('protection', 'Physical protection')], max_length=40, verbose_name='factor')),
                ('score', models.PositiveSmallIntegerField(validators=[apps.core.fields.Between(1, 4)], verbose_name='score')),
                ('proposed_score', models.PositiveSmallIntegerField(blank=True, null=True, verbose_name='proposed')),
                ('justification', models.TextField(max_length=1000, verbose_name='justification')),
                ('scorecard', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='scores', to='evidence.scorecard')),
            ],
            options={
                'verbose_name': 'score',
                'ordering': ['id'],
                'constraints': [models.UniqueConstraint(fields=('scorecard', 'factor'), name='one_score_per_factor'), models.CheckConstraint(condition=models.Q(('score__range', (1, 4))), name='score_from_1_to_4')],
            },
        ),
    ]
