from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('analysis', '0011_risk_decisions'),
    ]

    operations = [
        migrations.AddField(
            model_name='tankstate',
            name='checks_to_act_on',
            field=models.TextField(blank=True, default=''),
        ),
    ]
