import django.db.models.deletion
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('sites', '0001_initial'),
        migrations.swappable_dependency(settings.AUTH_USER_MODEL),
    ]

    operations = [
        migrations.CreateModel(
            name='Worker',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, unique=True)),
                ('started_at', models.DateTimeField(auto_now_add=True)),
                ('seen_at', models.DateTimeField()),
            ],
            options={
                'ordering': ['-seen_at'],
            },
        ),
        migrations.CreateModel(
            name='Job',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('title', models.CharField(max_length=300, verbose_name='job')),
                ('handler', models.CharField(help_text='Dotted path of the function to call', max_length=200)),
                ('arguments', models.JSONField(default=dict)),
                ('subject', models.CharField(blank=True, db_index=True, help_text='What it works on, as in "tank:12"', max_length=60)),
                ('state', models.CharField(choices=[('queued', 'Queued'), ('running', 'Running'), ('done', 'Done'), ('failed', 'Failed'), ('crashed', 'Crashed')], db_index=True, default='queued', max_length=40, verbose_name='state')),
                ('progress', models.FloatField(default=0, help_text='From 0 to 1', verbose_name='progress')),
                ('message', models.TextField(blank=True, verbose_name='message')),
                ('result_url', models.CharField(blank=True, help_text='Its result in the API', max_length=300)),
                ('page_url', models.CharField(blank=True, help_text='The page of its result', max_length=300)),
                ('attempts', models.PositiveSmallIntegerField(default=0)),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='queued')),
                ('heartbeat_at', models.DateTimeField(null=True)),
                ('finished_at', models.DateTimeField(null=True, verbose_name='finished')),
                ('created_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='jobs', to='sites.site')),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
    ]
