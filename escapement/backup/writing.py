"""Writing of a backup file."""

import base64
import datetime as dt
import io
import json
import zipfile
from pathlib import Path

from django.conf import settings
from django.utils import timezone

from escapement.backup.schema import FORMAT, MANIFEST, NOT_BACKED_UP, VERSION, Schema
from escapement.storage import atomic_write, snapshot


def write_backup(path: Path) -> dict[str, int]:
    """Write a snapshot of the database, and return the number of rows in each table."""
    counts: dict[str, int] = {}
    # Only its owner may read it, since it has the hashes of everyone's passwords.
    with (
        atomic_write(path, mode=0o600) as file,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as zip_file,
    ):
        with snapshot():
            schema = Schema.of_database()
            encode = json.JSONEncoder(default=_as_text, separators=(",", ":")).encode
            for label, model in schema.models.items():
                if label in NOT_BACKED_UP:
                    continue
                names = [field.attname for field in model._meta.local_concrete_fields]
                rows = model._base_manager.order_by("pk").values_list(*names)
                member = zip_file.open(f"tables/{label}.jsonl", "w", force_zip64=True)
                with io.TextIOWrapper(member, "ascii", newline="") as lines:
                    lines.write(encode(names) + "\n")
                    counts[label] = 0
                    for row in rows.iterator(chunk_size=500):
                        lines.write(encode(row) + "\n")
                        counts[label] += 1
        manifest = {
            "format": FORMAT,
            "version": VERSION,
            "program_version": settings.VERSION,
            "created": timezone.now().isoformat(timespec="seconds"),
            "migrations": schema.applied,
            "rows": counts,
        }
        zip_file.writestr(MANIFEST, json.dumps(manifest, indent=1))
    return counts


def default_backup_folder() -> Path:
    return Path(settings.HOME) / "backups"


def back_up_before(event: str) -> Path:
    """Write a backup to the data folder before a risky operation, and return its path."""
    path = default_backup_folder() / f"before-{event}-{timezone.now():%Y%m%d-%H%M%S-%f}.zip"
    path.parent.mkdir(mode=0o700, exist_ok=True)
    write_backup(path)
    return path


def _as_text(value: object) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    # Django's own encoder would drop the microseconds.
    return value.isoformat() if isinstance(value, dt.date | dt.time) else str(value)
