from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("fieldforms", "0003_age_error_on_fish"),
    ]

    operations = [
        migrations.AddField(
            model_name="exclusion",
            name="cause",
            field=models.CharField(blank=True, max_length=24),
        ),
    ]
