"""How much memory this process may use."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path, PurePosixPath

import psutil

from analytic.errors import InputError

_LIMIT_FILES = {"cgroup2": "memory.max", "cgroup": "memory.limit_in_bytes"}


def physical_gigabytes() -> float:
    """The least of the machine's memory, the limits of a container or batch job, and those of `ulimit`."""
    return min([psutil.virtual_memory().total, *cgroup_limits(), *_resource_limits()]) / 1e9


def require_memory(gigabytes: float) -> None:
    """Refuse a mesh that needs too much memory, before the system ends the process for it."""
    if gigabytes > 0.8 * (present := physical_gigabytes()):
        raise InputError("quality", f"this mesh needs about {gigabytes:.0f} GB, of {present:.0f} GB; lower --quality")


def _resource_limits() -> Iterator[float]:
    if sys.platform != "win32":
        import resource

        for kind in (resource.RLIMIT_AS, resource.RLIMIT_DATA):
            limit = resource.getrlimit(kind)[0]
            yield math.inf if limit == resource.RLIM_INFINITY else limit


def cgroup_limits(root: Path = Path("/")) -> Iterator[int]:
    """The memory limits in bytes of this process's control group and of each above it, in versions 1 and 2."""
    groups = {}
    for line in _read(root / "proc/self/cgroup").splitlines():
        _, controllers, group = line.split(":", 2)
        if not controllers or "memory" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(group)
    for line in _read(root / "proc/self/mountinfo").splitlines():
        mount, _, filesystem = line.partition(" - ")
        version = filesystem.partition(" ")[0]
        if version not in groups:
            continue
        mounted_group, mount_point = mount.split()[3:5]
        group_path = groups[version]
        # A container sees its own group at the mount point, whatever the host calls it.
        below = group_path.relative_to(mounted_group) if group_path.is_relative_to(mounted_group) else PurePosixPath()
        for level in (below, *below.parents):
            limit = _read(root / mount_point.lstrip("/") / level / _LIMIT_FILES[version]).strip()
            if limit.isdecimal():
                yield int(limit)


def _read(path: Path) -> str:
    try:
        return path.read_text("utf-8", "replace")
    except OSError:
        return ""
