from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('planning', '0007_advice'),
    ]

    operations = [
        migrations.AddField(
            model_name='outagetest',
            name='effects',
            field=models.JSONField(blank=True, default=dict, editable=False),
        ),
    ]
