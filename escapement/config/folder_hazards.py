"""Detection of unsafe places for the data folder, as far as the system reveals them."""

import ctypes
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path, PurePath

DRIVE_REMOTE = 4  # from Windows' GetDriveTypeW
NETWORK_FILE_SYSTEMS = {
    *("9p", "afpfs", "cifs", "davfs", "nfs", "nfs4", "smb3", "smbfs", "vboxsf", "webdav"),
    *("fuse.rclone", "fuse.sshfs"),
}
# macOS keeps iCloud Drive in Mobile Documents, and other providers' folders in CloudStorage.
CLOUD_SYNCED_PATH = re.compile(
    r"/(onedrive( - [^/]+)?|dropbox( \([^/]+\))?|google drive|my drive|shared drives|icloud ?drive"
    r"|nextcloud|library/(cloudstorage|mobile documents))/"
)
MICROSOFT_STORE_PATH = re.compile(r"/packages/pythonsoftwarefoundation\.[^/]+/localcache/")
REMEDY = "Stop the server, move the folder to {}, and set ESCAPEMENT_HOME to its new place."


def hazards(folder: PurePath) -> list[str]:
    """Return a warning for each risk to a database kept in this folder.

    `folder` must be a real path, with links resolved.
    """
    path, found = f"{folder.as_posix().lower()}/", []
    if MICROSOFT_STORE_PATH.search(path):
        found.append(
            "This Python is from the Microsoft Store. Windows deletes the data folder when that "
            f"Python is uninstalled or reset. {REMEDY.format('a place outside AppData')}"
        )
    if CLOUD_SYNCED_PATH.search(path):
        found.append(
            "The data folder seems to be synced to a cloud service, which can corrupt a database "
            f"that is in use. {REMEDY.format('a place that is not synced')}"
        )
    if _is_on_network_drive(folder):
        found.append(
            "The data folder is on a network drive, where the database can be corrupted. "
            + REMEDY.format("this computer's own disk")
        )
    return found


def _is_on_network_drive(folder: PurePath) -> bool:
    if folder.drive.startswith("\\\\"):  # which is also the real path of a mapped drive
        return not re.fullmatch(r"\\\\[?.]\\[A-Za-z]:", folder.drive)
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == DRIVE_REMOTE)
    # "//ann@nas/fish on /Volumes/fish (smbfs, nodev)" on macOS; "… on /mnt type nfs4 (rw)" on Linux
    mounts = dict(re.findall(r"(?m)^.+? on (/.*?) (?:type |\((?=[^()]*\)$))([\w.]+)", _mounts()))
    mount_points = [point for point in mounts if folder.is_relative_to(point)]
    return bool(mount_points) and mounts[max(mount_points, key=len)] in NETWORK_FILE_SYSTEMS


def _mounts() -> str:
    """Return the output of `mount`, or nothing if it cannot be run."""
    program = "/sbin/mount" if Path("/sbin/mount").exists() else "mount"
    with suppress(OSError, subprocess.SubprocessError):
        return os.fsdecode(subprocess.check_output([program], timeout=5))
    return ""
