import hashlib
from pathlib import Path


def fingerprint(folder: Path, version: str) -> str:
    """A short digest that changes whenever the version, or any file in the folder, does."""
    digest = hashlib.sha256(version.encode())
    for path in sorted(path for path in folder.rglob("*") if path.is_file()):
        digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]
