
from django.db import migrations, models


class Migration(migrations.Migration):

    dependencies = [
        ('tanks', '0005_tag_keys_defaults_and_removal'),
    ]

    operations = [
        migrations.AlterField(
            model_name='component',
            name='material',
            field=models.CharField(blank=True, choices=[('A 283-C', 'A 283-C'), ('A285-C', 'A285-C'), ('A36', 'A36'), ('A131-A/B/CS', 'A131-A/B/CS'), ('A131-EH 36', 'A131-EH 36'), ('A573-58', 'A573-58'), ('A573-65', 'A573-65'), ('A573-70', 'A573-70'), ('A516-55', 'A516-55'), ('A516-60', 'A516-60'), ('A516-65', 'A516-65'), ('A516-70', 'A516-70'), ('A662-B', 'A662-B'), ('A662-C', 'A662-C'), ('A537- Class 1', 'A537- Class 1'), ('A537- Class 2', 'A537- Class 2'), ('A633-C/D', 'A633-C/D'), ('A678-A', 'A678-A'), ('A678-B', 'A678-B'), ('A737-B', 'A737-B'), ('A841', 'A841'), ('A10', 'A10'), ('A7', 'A7'), ('A442-55', 'A442-55'), ('A442-60', 'A442-60'), ('G40.21M/260W', 'G40.21M/260W'), ('G40.21M/300W', 'G40.21M/300W'), ('G40.21M/350W', 'G40.21M/350W'), ('G40.21M/350WT', 'G40.21M/350WT'), ('S235', 'S235'), ('S275', 'S275'), ('S355', 'S355'), ('Fe 360', 'Fe 360'), ('Fe 430', 'Fe 430'), ('Fe 510', 'Fe 510'), ('Fe 37', 'Fe 37'), ('Fe 42', 'Fe 42'), ('Fe 52', 'Fe 52'), ('Aq 42', 'Aq 42'), ('Unknown', 'Cannot be found out')], max_length=40, verbose_name='material'),
        ),
        migrations.AlterField(
            model_name='tankdefaults',
            name='material',
            field=models.CharField(blank=True, choices=[('A 283-C', 'A 283-C'), ('A285-C', 'A285-C'), ('A36', 'A36'), ('A131-A/B/CS', 'A131-A/B/CS'), ('A131-EH 36', 'A131-EH 36'), ('A573-58', 'A573-58'), ('A573-65', 'A573-65'), ('A573-70', 'A573-70'), ('A516-55', 'A516-55'), ('A516-60', 'A516-60'), ('A516-65', 'A516-65'), ('A516-70', 'A516-70'), ('A662-B', 'A662-B'), ('A662-C', 'A662-C'), ('A537- Class 1', 'A537- Class 1'), ('A537- Class 2', 'A537- Class 2'), ('A633-C/D', 'A633-C/D'), ('A678-A', 'A678-A'), ('A678-B', 'A678-B'), ('A737-B', 'A737-B'), ('A841', 'A841'), ('A10', 'A10'), ('A7', 'A7'), ('A442-55', 'A442-55'), ('A442-60', 'A442-60'), ('G40.21M/260W', 'G40.21M/260W'), ('G40.21M/300W', 'G40.21M/300W'), ('G40.21M/350W', 'G40.21M/350W'), ('G40.21M/350WT', 'G40.21M/350WT'), ('S235', 'S235'), ('S275', 'S275'), ('S355', 'S355'), ('Fe 360', 'Fe 360'), ('Fe 430', 'Fe 430'), ('Fe 510', 'Fe 510'), ('Fe 37', 'Fe 37'), ('Fe 42', 'Fe 42'), ('Fe 52', 'Fe 52'), ('Aq 42', 'Aq 42'), ('Unknown', 'Cannot be found out')], max_length=40, verbose_name='steel of the courses'),
        ),
    ]
