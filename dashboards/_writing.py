"""Writing files whole or not at all."""

import errno
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from uuid import uuid4


def write_whole(files: Mapping[Path, str]) -> None:
    """Write each text as UTF-8. No file is replaced until all of them are on the disk.

    A replaced file keeps its permissions, and a symbolic link still points at it. A device or a
    pipe has no older content to lose, and is simply written to.

    Raises
    ------
    OSError
        With a message that names the file.
    """
    with ExitStack() as cleanup:
        last_steps = {}
        for path, text in files.items():
            with naming_failures(path):
                last_steps[path] = _prepare(path, text.encode(), cleanup)
        for path, finish in last_steps.items():
            with naming_failures(path):
                finish()


@contextmanager
def naming_failures(name: Path | str) -> Iterator[None]:
    """The system's own error names no file if the disk is full, and otherwise names the draft."""
    try:
        yield
    except OSError as error:
        named = type(error)(f"Cannot write {name}: {error.strerror or error}.")
        named.errno = error.errno
        raise named from error


def _prepare(path: Path, content: bytes, cleanup: ExitStack) -> Callable[[], None]:
    """Do all that leaves `path` as it is, and return the step that changes it."""
    if _is_stream(path):
        return partial(_append, path, content)
    target = Path(os.path.realpath(path))
    if exists := target.exists():
        target.open("ab").close()  # Renaming would get past a file's being read-only.
    draft = target.with_name(f".cdrodeo-{uuid4().hex[:12]}.part")
    try:
        file = draft.open("xb")
    except PermissionError:
        if not exists:
            raise
        return partial(_overwrite, target, content)
    cleanup.callback(draft.unlink, missing_ok=True)
    with file:
        if exists:
            _copy_permissions(target, draft)
        file.write(content)
        file.flush()
        os.fsync(file.fileno())  # Some file systems only now tell that they are full.
    return partial(_swap, draft, target, content)


def _is_stream(path: Path) -> bool:
    """A device or a pipe, or a name such as /dev/stdout for a file that is already open."""
    with suppress(FileNotFoundError):
        path.stat()  # raises if links form a loop
    if path.exists() and not path.is_file():
        return True
    descriptors = os.path.realpath("/dev/fd")
    while os.path.realpath(path.parent) != descriptors:
        if not path.is_symlink():
            return False
        path = path.parent / path.readlink()
    return True


def _append(stream: Path, content: bytes) -> None:
    with stream.open("ab") as file:
        file.write(content)


def _copy_permissions(source: Path, draft: Path) -> None:
    """As far as the user and the file system may. Only root can give a file to another owner."""
    if hasattr(os, "chown"):
        old = source.stat()
        with suppress(OSError):
            os.chown(draft, -1, old.st_gid)
            os.chown(draft, old.st_uid, -1)
    with suppress(OSError):
        shutil.copystat(source, draft)  # access control lists too


def _swap(draft: Path, target: Path, content: bytes) -> None:
    try:
        draft.replace(target)
    except OSError as error:
        # A file mounted into a container, or someone else's in a folder such as /tmp.
        if error.errno not in (errno.EBUSY, errno.EPERM):
            raise
        _overwrite(target, content)


def _overwrite(target: Path, content: bytes) -> None:
    """For a file that may be changed but not replaced. It grows first, so room cannot run out."""
    size = target.stat().st_size
    try:
        _append(target, content[size:])
    except BaseException:
        os.truncate(target, size)
        raise
    with target.open("r+b") as file:
        file.write(content)
        file.truncate()
