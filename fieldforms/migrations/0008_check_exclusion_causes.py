"""Have stored seasons checked again, now that an exclusion with no cause is flagged.

No table changes. Open seasons are checked after any migration (see `fieldforms.apps`), and a
backup that lacks a migration is upgraded as it is restored, so this one only has to exist.
"""

from django.db import migrations


class Migration(migrations.Migration):
    dependencies = [
        ("fieldforms", "0007_device_readiness"),
    ]
