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
            name='Certificate',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('holder', models.CharField(max_length=100, verbose_name='holder')),
                ('kind', models.CharField(choices=[('authorised_inspector', 'Authorised inspector'), ('ndt_examiner', 'NDT examiner'), ('other', 'Other')], max_length=40, verbose_name='kind')),
                ('scope', models.CharField(blank=True, help_text='For an examiner, such as UT level II.', max_length=100, verbose_name='method and level')),
                ('number', models.CharField(max_length=60, verbose_name='number')),
                ('issuer', models.CharField(max_length=100, verbose_name='issuer')),
                ('valid_from', models.DateField(verbose_name='valid from')),
                ('expires_on', models.DateField(help_text='Its last valid day.', verbose_name='valid until')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='certificates', to='sites.site')),
                ('user', models.ForeignKey(blank=True, help_text='If the holder is a member of this site.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name="holder's account")),
            ],
            options={
                'verbose_name': 'certificate',
                'ordering': ['holder', '-expires_on', 'id'],
            },
        ),
        migrations.CreateModel(
            name='ColumnMap',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('kind', models.CharField(choices=[('floor', 'Floor survey'), ('thickness', 'Shell and roof readings'), ('settlement', 'Settlement survey'), ('repairs', 'Repairs'), ('layout', 'Plate layout'), ('register', 'Tank register')], max_length=40, verbose_name='kind of file')),
                ('read_options', models.JSONField(blank=True, default=dict)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='column_maps', to='sites.site')),
            ],
            options={
                'verbose_name': 'column map',
                'ordering': ['name', 'kind'],
            },
        ),
        migrations.CreateModel(
            name='Finding',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('checklist_item', models.CharField(blank=True, editable=False, max_length=40)),
                ('found_on', models.DateField(default=django.utils.timezone.localdate, validators=[apps.core.fields.not_in_future], verbose_name='found')),
                ('severity', models.CharField(choices=[('critical', 'Critical'), ('high', 'High'), ('medium', 'Medium'), ('low', 'Low')], help_text='Critical: act now. High: threatens containment or safety. Medium: will, if left. Low: upkeep.', max_length=40, verbose_name='severity')),
                ('location', models.CharField(max_length=200, verbose_name='location')),
                ('description', models.TextField(max_length=5000, verbose_name='description')),
                ('proposed_repair', models.TextField(blank=True, max_length=5000, verbose_name='proposed repair')),
                ('due_on', models.DateField(blank=True, null=True, verbose_name='repair due')),
                ('closed_on', models.DateField(blank=True, null=True, validators=[apps.core.fields.not_in_future], verbose_name='closed')),
                ('closure_note', models.TextField(blank=True, max_length=2000, verbose_name='what was done')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='findings', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'finding',
                'ordering': ['-found_on', '-id'],
            },
        ),
        migrations.CreateModel(
            name='InServiceTest',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('method', models.CharField(choices=[('acoustic_emission', 'Acoustic emission'), ('tracer_gas', 'Tracer gas')], max_length=40, verbose_name='method')),
                ('tested_on', models.DateField(validators=[apps.core.fields.not_in_future], verbose_name='tested')),
                ('tested_by', models.CharField(blank=True, max_length=100, verbose_name='tested by')),
                ('outcome', models.CharField(choices=[('nothing_indicated', 'Nothing indicated'), ('corrosion_indicated', 'Active corrosion indicated'), ('leak_indicated', 'Leak indicated'), ('inconclusive', 'Inconclusive')], max_length=40, verbose_name='outcome')),
                ('notes', models.TextField(blank=True, max_length=4000, verbose_name='notes')),
                ('finding', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='tests', to='inspections.finding')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='in_service_tests', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'in-service test',
                'ordering': ['-tested_on', '-id'],
            },
        ),
        migrations.CreateModel(
            name='Inspection',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('kind', models.CharField(choices=[('internal', 'Internal'), ('external_thickness', 'External thickness'), ('external_visual', 'External visual'), ('routine', 'Routine')], max_length=40, verbose_name='kind')),
                ('inspected_on', models.DateField(validators=[apps.core.fields.not_in_future], verbose_name='inspected')),
                ('state', models.CharField(choices=[('draft', 'Being imported'), ('published', 'Recorded'), ('withdrawn', 'Withdrawn')], default='published', editable=False, max_length=40, verbose_name='state')),
                ('withdrawal_reason', models.CharField(blank=True, max_length=500, verbose_name='reason for withdrawal')),
                ('effectiveness', models.CharField(blank=True, choices=[('A', 'A: highly effective'), ('B', 'B: usually effective'), ('C', 'C: fairly effective'), ('D', 'D: poorly effective'), ('E', 'E: ineffective')], help_text='Empty is taken as D, or as C for a survey that covers more than half of the plates.', max_length=40, verbose_name='effectiveness')),
                ('assumed_effectiveness', models.CharField(choices=[('A', 'A: highly effective'), ('B', 'B: usually effective'), ('C', 'C: fairly effective'), ('D', 'D: poorly effective'), ('E', 'E: ineffective')], default='D', editable=False, max_length=40, verbose_name='assumed effectiveness')),
                ('inspector', models.CharField(blank=True, max_length=100, verbose_name='inspector')),
                ('technique', models.CharField(blank=True, choices=[('mfl_ut', 'Magnetic flux leakage, proved up by ultrasound'), ('mfl', 'Magnetic flux leakage alone'), ('ut_scan', 'Ultrasonic scan'), ('ut_spot', 'Ultrasonic spot readings'), ('visual', 'Visual, with pit gauge'), ('other', 'Other')], max_length=40, verbose_name='technique')),
                ('tool', models.CharField(blank=True, max_length=100, verbose_name='tool')),
                ('coverage_percent', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0, 100, '')], verbose_name='coverage (%)')),
                ('sizing_sd_mm', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0, 5, 'mm')], verbose_name='sizing error, one standard deviation')),
                ('threshold_centre_mm', models.FloatField(blank=True, help_text='The least loss that was reported.', null=True, validators=[apps.core.fields.Between(0, 50, 'mm')], verbose_name='reporting threshold')),
                ('threshold_annular_mm', models.FloatField(blank=True, help_text='Empty takes that of the centre plates.', null=True, validators=[apps.core.fields.Between(0, 50, 'mm')], verbose_name='threshold in the annular ring')),
                ('threshold_critical_zone_mm', models.FloatField(blank=True, help_text='Empty takes that of the centre plates.', null=True, validators=[apps.core.fields.Between(0, 50, 'mm')], verbose_name='threshold in the critical zone')),
                ('unlisted_plates_clean', models.BooleanField(default=False, help_text='Otherwise they count as not scanned.', verbose_name='plates without a row were scanned, and clean')),
                ('notes', models.TextField(blank=True, max_length=5000, verbose_name='notes')),
                ('file_sha256', models.CharField(blank=True, editable=False, max_length=64)),
                ('read_options', models.JSONField(blank=True, default=dict, editable=False)),
                ('import_warnings', models.JSONField(blank=True, default=list, editable=False)),
                ('imported_readings', models.PositiveIntegerField(default=0, editable=False, verbose_name='readings')),
                ('readings_sha256', models.CharField(blank=True, editable=False, max_length=64)),
                ('file', models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='sites.storedfile')),
                ('tank', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='inspections', to='tanks.tank')),
            ],
            options={
                'verbose_name': 'inspection',
                'ordering': ['-inspected_on', '-id'],
            },
        ),
        migrations.CreateModel(
            name='Grading',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('grade', models.CharField(choices=[('A', 'A: highly effective'), ('B', 'B: usually effective'), ('C', 'C: fairly effective'), ('D', 'D: poorly effective'), ('E', 'E: ineffective')], editable=False, max_length=40, verbose_name='grade')),
                ('answers', models.JSONField(default=dict, editable=False)),
                ('results', models.JSONField(default=dict, editable=False)),
                ('inspection', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='grading', to='inspections.inspection')),
            ],
            options={
                'verbose_name': 'grading',
            },
        ),
        migrations.CreateModel(
            name='FloorReading',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True, verbose_name='row in the file')),
                ('flags', models.PositiveSmallIntegerField(default=0, editable=False, verbose_name='flags')),
                ('plate', models.CharField(max_length=40, verbose_name='plate')),
                ('side', models.CharField(choices=[('unknown', 'Not told'), ('soil', 'Soil'), ('product', 'Product'), ('both', 'Both')], default='unknown', max_length=40, verbose_name='side')),
                ('loss_mm', models.FloatField(blank=True, help_text='Empty: scanned, and nothing reported.', null=True, validators=[apps.core.fields.Between(-100, 100, 'mm')], verbose_name='loss')),
                ('x_mm', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(-1000000.0, 1000000.0, 'mm')], verbose_name='x on the plate')),
                ('y_mm', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(-1000000.0, 1000000.0, 'mm')], verbose_name='y on the plate')),
                ('component', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='floor_readings', to='tanks.component', verbose_name='zone')),
                ('inspection', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='floor_readings', to='inspections.inspection')),
            ],
            options={
                'verbose_name': 'floor reading',
            },
        ),
        migrations.AddField(
            model_name='finding',
            name='inspection',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='findings', to='inspections.inspection', verbose_name='inspection'),
        ),
        migrations.CreateModel(
            name='CrewMember',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('certificate', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uses', to='inspections.certificate')),
                ('inspection', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='crew', to='inspections.inspection')),
            ],
            options={
                'verbose_name': 'inspector or examiner',
                'ordering': ['id'],
            },
        ),
        migrations.CreateModel(
            name='Checklist',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('answers', models.JSONField(default=dict, editable=False)),
                ('inspection', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='checklist', to='inspections.inspection')),
            ],
            options={
                'verbose_name': 'checklist',
            },
        ),
        migrations.CreateModel(
            name='PlateLayout',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('plates', models.JSONField(help_text='Each with plate, zone, x_mm, y_mm, width_mm and length_mm')),
                ('floor', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='layout', to='tanks.component')),
            ],
            options={
                'verbose_name': 'plate layout',
            },
        ),
        migrations.CreateModel(
            name='SettlementSurvey',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('elevations_mm', models.JSONField(blank=True, default=list, help_text='Evenly spaced and in order around the shell. Higher is greater.', verbose_name='elevations')),
                ('settled_arc_m', models.FloatField(blank=True, help_text='As an engineer reads it from the plot. Empty takes an estimate.', null=True, validators=[apps.core.fields.Between(0.1, 500, 'm')], verbose_name='length of the settled arc')),
                ('floor_examined', models.BooleanField(default=False, help_text='If not, what an earlier survey found on the floor still counts.', verbose_name='the floor was examined for edge settlement and bulges')),
                ('edges', models.JSONField(blank=True, default=list, verbose_name='edge settlement')),
                ('bulges', models.JSONField(blank=True, default=list, verbose_name='bulges and dips')),
                ('inspection', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='settlement', to='inspections.inspection')),
            ],
            options={
                'verbose_name': 'settlement survey',
            },
        ),
        migrations.CreateModel(
            name='ThicknessReading',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('source_row', models.PositiveIntegerField(editable=False, null=True, verbose_name='row in the file')),
                ('flags', models.PositiveSmallIntegerField(default=0, editable=False, verbose_name='flags')),
                ('location', models.CharField(blank=True, max_length=100, verbose_name='location')),
                ('thickness_mm', models.FloatField(help_text='0 is a hole.', validators=[apps.core.fields.Between(0, 150, 'mm')], verbose_name='remaining thickness')),
                ('thinned_area', models.CharField(blank=True, help_text='Shell readings that share this name are averaged as one area.', max_length=40, verbose_name='thinned area')),
                ('above_course_bottom_m', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0, 10, 'm')], verbose_name="height above the course's lower edge")),
                ('component', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='thickness_readings', to='tanks.component', verbose_name='component')),
                ('inspection', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='thickness_readings', to='inspections.inspection')),
            ],
            options={
                'verbose_name': 'thickness reading',
            },
        ),
        migrations.CreateModel(
            name='Exclusion',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('reason', models.CharField(max_length=500, verbose_name='reason')),
                ('floor_reading', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.DO_NOTHING, to='inspections.floorreading')),
                ('inspection', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='exclusions', to='inspections.inspection')),
                ('thickness_reading', models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.DO_NOTHING, to='inspections.thicknessreading')),
            ],
            options={
                'verbose_name': 'exclusion',
            },
        ),
        migrations.CreateModel(
            name='Upload',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('kind', models.CharField(choices=[('floor', 'Floor survey'), ('thickness', 'Shell and roof readings'), ('settlement', 'Settlement survey'), ('repairs', 'Repairs'), ('layout', 'Plate layout'), ('register', 'Tank register')], max_length=40, verbose_name='the file holds')),
                ('file_sha256', models.CharField(max_length=64)),
                ('read_options', models.JSONField(blank=True, default=dict)),
                ('product_matches', models.JSONField(blank=True, default=dict, help_text="By the file's code")),
                ('entered', models.JSONField(blank=True, default=dict, help_text='The details form, as typed')),
                ('warnings', models.JSONField(blank=True, default=list)),
                ('uploaded_at', models.DateTimeField(auto_now_add=True)),
                ('imported_at', models.DateTimeField(blank=True, null=True)),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uploads', to='sites.storedfile')),
                ('job', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='jobs.job')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uploads', to='sites.site')),
                ('tank', models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='uploads', to='tanks.tank')),
                ('uploaded_by', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'verbose_name': 'import',
                'ordering': ['-id'],
            },
        ),
        migrations.AddConstraint(
            model_name='certificate',
            constraint=models.CheckConstraint(condition=models.Q(('expires_on__gte', models.F('valid_from'))), name='certificate_ends_after_start'),
        ),
        migrations.AddConstraint(
            model_name='columnmap',
            constraint=models.UniqueConstraint(fields=('site', 'kind', 'name'), name='one_column_map_name'),
        ),
        migrations.AddConstraint(
            model_name='finding',
            constraint=models.CheckConstraint(condition=models.Q(('closed_on__isnull', True), ('closed_on__gte', models.F('found_on')), _connector='OR'), name='finding_closed_after_found'),
        ),
        migrations.AddConstraint(
            model_name='crewmember',
            constraint=models.UniqueConstraint(fields=('inspection', 'certificate'), name='once_in_a_crew'),
        ),
        migrations.AddConstraint(
            model_name='thicknessreading',
            constraint=models.CheckConstraint(condition=models.Q(('thickness_mm__gte', 0)), name='thickness_not_negative'),
        ),
        migrations.AddConstraint(
            model_name='exclusion',
            constraint=models.CheckConstraint(condition=models.Q(('floor_reading', None), ('thickness_reading', None), _connector='XOR'), name='excludes_one_reading'),
        ),
    ]
