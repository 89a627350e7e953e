import apps.core.fields
import django.contrib.auth.models
import django.contrib.auth.validators
import django.core.validators
import django.db.models.deletion
import django.utils.timezone
import uuid
from django.conf import settings
from django.db import migrations, models


class Migration(migrations.Migration):

    initial = True

    dependencies = [
        ('auth', '0012_alter_user_first_name_max_length'),
    ]

    operations = [
        migrations.CreateModel(
            name='Site',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('uuid', models.UUIDField(default=uuid.uuid4, editable=False, unique=True)),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('description', models.TextField(blank=True, max_length=2000, verbose_name='description')),
                ('units', models.CharField(choices=[('metric', 'Metric'), ('us', 'US customary')], default='metric', max_length=40, verbose_name='units')),
            ],
            options={
                'verbose_name': 'site',
                'ordering': ['name', 'id'],
            },
        ),
        migrations.CreateModel(
            name='User',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('password', models.CharField(max_length=128, verbose_name='password')),
                ('last_login', models.DateTimeField(blank=True, null=True, verbose_name='last login')),
                ('is_superuser', models.BooleanField(default=False, help_text='Designates that this user has all permissions without explicitly assigning them.', verbose_name='superuser status')),
                ('username', models.CharField(error_messages={'unique': 'A user with that username already exists.'}, help_text='Required. 150 characters or fewer. Letters, digits and @/./+/-/_ only.', max_length=150, unique=True, validators=[django.contrib.auth.validators.UnicodeUsernameValidator()], verbose_name='username')),
                ('first_name', models.CharField(blank=True, max_length=150, verbose_name='first name')),
                ('last_name', models.CharField(blank=True, max_length=150, verbose_name='last name')),
                ('email', models.EmailField(blank=True, max_length=254, verbose_name='email address')),
                ('is_staff', models.BooleanField(default=False, help_text='Designates whether the user can log into this admin site.', verbose_name='staff status')),
                ('is_active', models.BooleanField(default=True, help_text='Designates whether this user should be treated as active. Unselect this instead of deleting accounts.', verbose_name='active')),
                ('date_joined', models.DateTimeField(default=django.utils.timezone.now, verbose_name='date joined')),
                ('groups', models.ManyToManyField(blank=True, help_text='The groups this user belongs to. A user will get all permissions granted to each of their groups.', related_name='user_set', related_query_name='user', to='auth.group', verbose_name='groups')),
                ('user_permissions', models.ManyToManyField(blank=True, help_text='Specific permissions for this user.', related_name='user_set', related_query_name='user', to='auth.permission', verbose_name='user permissions')),
            ],
            options={
                'verbose_name': 'user',
                'verbose_name_plural': 'users',
                'abstract': False,
            },
            managers=[
                ('objects', django.contrib.auth.models.UserManager()),
            ],
        ),
        migrations.CreateModel(
            name='SignInLink',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sha256', models.CharField(max_length=64, unique=True)),
                ('expires_at', models.DateTimeField()),
                ('user', models.ForeignKey(null=True, on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
        ),
        migrations.CreateModel(
            name='Policy',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('adopted_at', models.DateTimeField(editable=False, null=True, verbose_name='adopted')),
                ('basis', models.CharField(choices=[('fixed', 'Fixed interval (EEMUA 159)'), ('remaining_life', 'Remaining life (API 653)'), ('risk', 'Risk target (API 581)')], default='remaining_life', max_length=40, verbose_name='governing basis')),
                ('climate', models.CharField(choices=[('warm_humid', 'Warm and humid (A)'), ('temperate', 'Temperate (B)'), ('warm_dry', 'Warm and dry (C)')], default='temperate', max_length=40, verbose_name='climate, for fixed intervals')),
                ('critical_zone_rule', models.CharField(choices=[('2003', '2003 edition (stricter on plate of 6 mm or more)'), ('current', 'Current edition')], default='2003', max_length=40, verbose_name='minimum of the critical zone')),
                ('forecast_limit', models.FloatField(default=0.1, help_text='Accepted chance that any point of a floor is under its minimum: 0.1 is 10 %.', validators=[apps.core.fields.Between(0.001, 0.5, '')], verbose_name='forecast limit')),
                ('forecast_caps_date', models.BooleanField(default=True, verbose_name='the forecast brings internal dates forward')),
                ('allow_self_approval', models.BooleanField(default=False, help_text='For a site with one manager. Each such approval is marked.', verbose_name='managers may approve their own work')),
                ('risk_edition', models.CharField(choices=[('rp581', 'API RP 581'), ('appendix_o', 'API 581 Appendix O (2006)')], default='rp581', max_length=40, verbose_name='risk method')),
                ('risk_target_per_year', models.FloatField(default=50000, validators=[apps.core.fields.Between(1, 1000000000000.0, '')], verbose_name='risk target, a tank a year')),
                ('risk_cap_lifted', models.BooleanField(default=False, verbose_name='risk dates may pass 20 years (30 with a barrier)')),
                ('shell_damage_model', models.CharField(choices=[('table', 'Table (2nd edition)'), ('reliability', 'Reliability model (3rd edition)')], default='table', max_length=40, verbose_name='shell damage factor')),
                ('atmosphere', models.CharField(choices=[('marine', 'Marine, or cooling-tower drift'), ('temperate', 'Temperate'), ('arid', 'Arid'), ('severe', 'Severe')], default='temperate', max_length=40, verbose_name='atmosphere, for external corrosion')),
                ('management_score', models.FloatField(default=500, help_text='500 leaves the likelihood as is.', validators=[apps.core.fields.Between(0, 1000, '')], verbose_name='management score')),
                ('frequency_scale_factor', models.FloatField(default=10, help_text='Appendix O only. The default is an assumption.', validators=[apps.core.fields.Between(0.01, 1000, '')], verbose_name='frequency scale factor (MF_GFF)')),
                ('liner_factor', models.FloatField(default=1, help_text='Appendix O only. The default is an assumption.', validators=[apps.core.fields.Between(0.001, 100, '')], verbose_name='liner factor (MF_Liner)')),
                ('printed_c37', models.BooleanField(default=False, help_text='As printed, it makes leaks into silt and clay vanish.', verbose_name='use the constant C37 as printed')),
                ('sensitivity', models.CharField(choices=[('low', 'Low'), ('medium', 'Medium'), ('high', 'High')], default='medium', max_length=40, verbose_name='environmental sensitivity')),
                ('leaves_dike', models.FloatField(default=0.2, validators=[apps.core.fields.Between(0, 1, '')], verbose_name='share of a spill that leaves the dike')),
                ('stays_on_site', models.FloatField(default=0.5, validators=[apps.core.fields.Between(0, 1, '')], verbose_name='share of that which stays on site')),
                ('stays_on_land', models.FloatField(default=0.5, validators=[apps.core.fields.Between(0, 1, '')], verbose_name='share of the rest which stays on land')),
                ('currency', models.CharField(default='USD', max_length=3, validators=[django.core.validators.RegexValidator('^[A-Z]{3}\\Z', 'Enter three capital letters, as in EUR.')], verbose_name='currency')),
                ('cost_factor', models.FloatField(default=1, help_text="What one dollar of the standard's tables costs today, in this currency.", validators=[apps.core.fields.Between(0.001, 1000000.0, '')], verbose_name='cost factor')),
                ('outage_cost_per_day', models.FloatField(default=0, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='cost of a day out of service')),
                ('fines_per_leak', models.FloatField(default=0, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='fines for a leak')),
                ('fire_and_injury_cost', models.FloatField(default=0, help_text="The site's own figure: tankrbi does not model fire or injury.", validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='fire and injury cost of a shell release')),
                ('leak_repair_cost', models.FloatField(blank=True, help_text="Empty takes the standard's figure times the cost factor.", null=True, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='repair of a floor leak')),
                ('leak_outage_days', models.FloatField(blank=True, help_text="Empty takes the standard's figure.", null=True, validators=[apps.core.fields.Between(0, 3650, '')], verbose_name='days out of service for a floor leak')),
                ('subsoil_cleanup_per_m3', models.FloatField(blank=True, help_text="Empty takes the standard's figure times the cost factor.", null=True, validators=[apps.core.fields.Between(0, 1000000000.0, '')], verbose_name='clean-up of product in subsoil')),
                ('groundwater_cleanup_per_m3', models.FloatField(blank=True, help_text="Empty takes the standard's figure times the cost factor.", null=True, validators=[apps.core.fields.Between(0, 1000000000.0, '')], verbose_name='clean-up of product in groundwater')),
                ('lining_cost', models.FloatField(blank=True, help_text="Empty takes the standard's figure times the cost factor.", null=True, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='a floor lining')),
                ('new_floor_cost_per_m2', models.FloatField(blank=True, help_text="Empty takes the standard's figure times the cost factor.", null=True, validators=[apps.core.fields.Between(0, 1000000000.0, '')], verbose_name='a new floor')),
                ('patch_cost', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='one floor patch')),
                ('cathodic_protection_cost', models.FloatField(blank=True, null=True, validators=[apps.core.fields.Between(0, 1000000000000.0, '')], verbose_name='cathodic protection of a floor')),
                ('adopted_by', models.ForeignKey(editable=False, null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('site', models.OneToOneField(on_delete=django.db.models.deletion.PROTECT, related_name='policy', to='sites.site')),
            ],
            options={
                'verbose_name': 'policy',
            },
        ),
        migrations.CreateModel(
            name='StoredFile',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=200, verbose_name='file')),
                ('size_bytes', models.PositiveBigIntegerField()),
                ('sha256', models.CharField(db_index=True, max_length=64)),
                ('stored_at', models.DateTimeField(auto_now_add=True)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='files', to='sites.site')),
                ('stored_by', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'abstract': False,
            },
        ),
        migrations.CreateModel(
            name='Token',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('name', models.CharField(max_length=100, verbose_name='name')),
                ('sha256', models.CharField(max_length=64, unique=True)),
                ('read_only', models.BooleanField(default=False, verbose_name='read only')),
                ('created_at', models.DateTimeField(auto_now_add=True, verbose_name='created')),
                ('expires_on', models.DateField(verbose_name='expires')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='tokens', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'ordering': ['-id'],
            },
        ),
        migrations.CreateModel(
            name='KeptAnswer',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('key', models.CharField(max_length=200)),
                ('request_sha256', models.CharField(max_length=64)),
                ('status', models.PositiveSmallIntegerField(default=0)),
                ('headers', models.JSONField(default=dict)),
                ('body', models.TextField(blank=True)),
                ('created_at', models.DateTimeField(auto_now_add=True, db_index=True)),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='+', to=settings.AUTH_USER_MODEL)),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('user', 'key'), name='one_answer_a_key')],
            },
        ),
        migrations.CreateModel(
            name='Membership',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('role', models.CharField(choices=[('auditor', 'Auditor'), ('inspector', 'Inspector'), ('engineer', 'Engineer'), ('manager', 'Manager')], help_text='An auditor reads. An inspector also uploads inspections. An engineer also edits records. A manager also approves, and sets policy and members.', max_length=40, verbose_name='role')),
                ('user', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='memberships', to='sites.site')),
            ],
            options={
                'verbose_name': 'member',
                'ordering': ['id'],
                'constraints': [models.UniqueConstraint(fields=('site', 'user'), name='one_role_per_site')],
            },
        ),
        migrations.CreateModel(
            name='Change',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('sequence', models.PositiveBigIntegerField(verbose_name='number')),
                ('recorded_at', models.DateTimeField(verbose_name='when')),
                ('actor_name', models.CharField(blank=True, max_length=150, verbose_name='who')),
                ('action', models.CharField(choices=[('add', 'Added'), ('edit', 'Edited'), ('remove', 'Removed')], max_length=40, verbose_name='action')),
                ('model', models.CharField(max_length=100, verbose_name='kind of record')),
                ('object_id', models.PositiveBigIntegerField()),
                ('object_name', models.CharField(max_length=200, verbose_name='record')),
                ('tank_id', models.PositiveBigIntegerField(db_index=True, null=True)),
                ('before', models.TextField(blank=True)),
                ('after', models.TextField(blank=True)),
                ('previous_sha256', models.CharField(blank=True, max_length=64)),
                ('sha256', models.CharField(max_length=64)),
                ('actor', models.ForeignKey(null=True, on_delete=django.db.models.deletion.PROTECT, related_name='+', to=settings.AUTH_USER_MODEL)),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='changes', to='sites.site')),
            ],
            options={
                'ordering': ['-sequence'],
                'indexes': [models.Index(fields=['model', 'object_id'], name='sites_chang_model_254eaa_idx'), models.Index(fields=['site', 'model', 'sequence'], name='sites_chang_site_id_d5fa48_idx')],
                'constraints': [models.UniqueConstraint(fields=('site', 'sequence'), name='one_sequence')],
            },
        ),
        migrations.CreateModel(
            name='FileChunk',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('index', models.PositiveIntegerField()),
                ('content', models.BinaryField()),
                ('file', models.ForeignKey(on_delete=django.db.models.deletion.CASCADE, related_name='chunks', to='sites.storedfile')),
            ],
            options={
                'constraints': [models.UniqueConstraint(fields=('file', 'index'), name='one_chunk')],
            },
        ),
        migrations.CreateModel(
            name='Attachment',
            fields=[
                ('id', models.BigAutoField(auto_created=True, primary_key=True, serialize=False, verbose_name='ID')),
                ('revision', models.PositiveIntegerField(default=0, editable=False)),
                ('model', models.CharField(editable=False, max_length=100)),
                ('object_id', models.PositiveBigIntegerField(editable=False)),
                ('file_sha256', models.CharField(editable=False, max_length=64)),
                ('title', models.CharField(blank=True, max_length=200, verbose_name='what it is')),
                ('site', models.ForeignKey(on_delete=django.db.models.deletion.PROTECT, related_name='attachments', to='sites.site')),
                ('file', models.ForeignKey(editable=False, on_delete=django.db.models.deletion.PROTECT, related_name='+', to='sites.storedfile')),
            ],
            options={
                'verbose_name': 'attachment',
                'ordering': ['id'],
                'indexes': [models.Index(fields=['model', 'object_id'], name='sites_attac_model_e0b09a_idx')],
            },
        ),
    ]
