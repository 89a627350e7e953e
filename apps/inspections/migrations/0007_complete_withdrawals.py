"""Removes the components, plates and values that the withdrawn imports of 0.1.0 left behind.

Release 0.2.0 raises the method's version, so each tank is then assessed again.
"""

from django.db import migrations

from apps.inspections.services.withdrawal import upgrade


def complete_withdrawals(apps, schema_editor):
    upgrade.note_contributions(apps)
    upgrade.complete_withdrawals(apps)


class Migration(migrations.Migration):
    dependencies = [
        ("inspections", "0006_withdrawals"),
        ("jobs", "0002_keep_messages"),
        ("sites", "0002_longest_intervals"),
        ("tanks", "0007_withdrawn_parts"),
    ]

    operations = [migrations.RunPython(complete_withdrawals, migrations.RunPython.noop)]
