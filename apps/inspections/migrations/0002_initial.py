import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('inspections', '0001_initial'),
        ('jobs', '0001_initial'),
        ('sites', '0001_initial'),
        ('tanks', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.AddField(
            model_name='certificate',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='certificates', to='sites.site'),
        ),
        migrations.AddField(
            model_name='certificate',
            name='user',
            field=models.ForeignKey(blank=True, help_text='If the holder is a member of this site.', null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL, verbose_name="holder's account"),
        ),
        migrations.AddField(
            model_name='columnmap',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='column_maps', to='sites.site'),
        ),
        migrations.AddField(
            model_name='crewmember',
            name='certificate',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uses', to='inspections.certificate'),
        ),
        migrations.AddField(
            model_name='finding',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='findings', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='floorreading',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='floor_readings', to='tanks.component', verbose_name='zone'),
        ),
        migrations.AddField(
            model_name='exclusion',
            name='floor_reading',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.DO_NOTHING, to='inspections.floorreading'),
        ),
        migrations.AddField(
            model_name='inservicetest',
            name='finding',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='tests', to='inspections.finding'),
        ),
        migrations.AddField(
            model_name='inservicetest',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='in_service_tests', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='inspection',
            name='file',
            field=models.ForeignKey(blank=True, editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='sites.storedfile'),
        ),
        migrations.AddField(
            model_name='inspection',
            name='tank',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='inspections', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='grading',
            name='inspection',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='grading', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='floorreading',
            name='inspection',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='floor_readings', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='finding',
            name='inspection',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='findings', to='inspections.inspection', verbose_name='inspection'),
        ),
        migrations.AddField(
            model_name='exclusion',
            name='inspection',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='exclusions', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='crewmember',
            name='inspection',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='crew', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='checklist',
            name='inspection',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='checklist', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='platelayout',
            name='floor',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='layout', to='tanks.component'),
        ),
        migrations.AddField(
            model_name='settlementsurvey',
            name='inspection',
            field=models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='settlement', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='thicknessreading',
            name='component',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='thickness_readings', to='tanks.component', verbose_name='component'),
        ),
        migrations.AddField(
            model_name='thicknessreading',
            name='inspection',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='thickness_readings', to='inspections.inspection'),
        ),
        migrations.AddField(
            model_name='exclusion',
            name='thickness_reading',
            field=models.OneToOneField(blank=True, null=True, on_delete=django.db.models.deletion.DO_NOTHING, to='inspections.thicknessreading'),
        ),
        migrations.AddField(
            model_name='upload',
            name='file',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uploads', to='sites.storedfile'),
        ),
        migrations.AddField(
            model_name='upload',
            name='job',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.SET_NULL, related_name='+', to='jobs.job'),
        ),
        migrations.AddField(
            model_name='upload',
            name='site',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='uploads', to='sites.site'),
        ),
        migrations.AddField(
            model_name='upload',
            name='tank',
            field=models.ForeignKey(blank=True, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='uploads', to='tanks.tank'),
        ),
        migrations.AddField(
            model_name='upload',
            name='uploaded_by',
            field=models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL),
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
