from django.db import migrations, models

FORMS = (
    *("capture", "cwtday", "cwthead", "drift", "driftday", "exclusion", "harvest", "headresult"),
    *("inspection", "mammalincident", "peaksurvey", "scaleage", "setnetshift", "surveyday"),
)


class Migration(migrations.Migration):
    dependencies = [("fieldforms", "0005_versions_and_former_people")]

    operations = [
        *(
            migrations.AddField(
                model_name=form,
                name="own_cells",
                field=models.JSONField(default=dict, help_text="Of the project's own columns."),
            )
            for form in FORMS
        ),
        *(
            migrations.AlterField(
                model_name=form,
                name="scale_card",
                # The default turns each null into a blank.
                field=models.CharField(blank=True, default="", max_length=24),
                preserve_default=False,
            )
            for form in ("capture", "inspection", "scaleage")
        ),
    ]
