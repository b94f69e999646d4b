from django.db import migrations, models


class Migration(migrations.Migration):
    dependencies = [
        ("analysis", "0002_timelines_and_years"),
    ]

    operations = [
        migrations.AlterField(
            model_name="question",
            name="asked",
            field=models.JSONField(help_text="The arguments of `on_request.ask`."),
        ),
    ]
