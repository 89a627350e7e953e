from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('analysis', '0015_keep_our_words'),
        ('inspections', '0014_keep_our_words'),
        ('tanks', '0015_keep_our_words'),
    ]

    operations = [
        migrations.AddIndex(
            model_name='duedate',
            index=models.Index(condition=models.Q(('superseded_at', None)), fields=['kind', 'due_on', 'data_awaited_until', 'tank'], name='dates_in_force_by_kind'),
        ),
    ]
