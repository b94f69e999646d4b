from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fieldforms", "0002_imports"),
    ]

    operations = [
        migrations.AddField(
            model_name="capture",
            name="age_error",
            field=models.CharField(blank=True, max_length=24),
        ),
        migrations.AddField(
            model_name="inspection",
            name="age_error",
            field=models.CharField(blank=True, max_length=24),
        ),
    ]
