"""Writing files so that each is either whole or untouched.

The caller decides whether an existing file may be replaced.
"""

import contextlib
import os
import re
import secrets
import time
from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from patterncraft.errors import PatterncraftError

_IS_WINDOWS = os.name == "nt"
_RETRY_DELAYS_S = (0.05, 0.1, 0.2, 0.4, 0.8)
_LONGEST_NAME = 255
_LONGEST_WINDOWS_PATH = 259  # unless long paths are switched on, which only a failure shows
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|conin\$|conout\$|(com|lpt)[1-9¹²³]) *(\..*)?", re.I)
_WINDOWS_FORBIDDEN = re.compile(r'[<>:"|?*\x00-\x1f]|[. ]$')


def write_atomically(path: Path, content: bytes) -> None:
    """Put ``content`` at ``path`` in one step, creating the folder if need be."""
    write_all_atomically({path: content})


def write_all_atomically(contents: Mapping[Path, bytes]) -> None:
    """Write every file as a draft first, so that a full disk replaces none of them."""
    for path in contents:
        check_output_name(path)
    drafts = {path: path.parent / f".{secrets.token_hex(6)}.part" for path in contents}
    try:
        for path, draft in drafts.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            if path.is_file():  # fails now, not midway, if Excel has the file locked
                _retry(partial(_open_for_writing, path))
            with draft.open("xb") as file:
                file.write(contents[path])
                file.flush()
                os.fsync(file.fileno())
        for path, draft in drafts.items():
            _retry(partial(draft.replace, path))
    except OSError as error:
        remedy = "If another program has it open, close it there; otherwise choose another place."
        length = max(len(str(each.absolute())) for each in (path, draft))
        if _IS_WINDOWS and length > _LONGEST_WINDOWS_PATH:
            remedy = (
                f"Its path needs {length} characters, and Windows usually allows "
                f"{_LONGEST_WINDOWS_PATH}. Choose a shorter name or a folder that is less deep."
            )
        raise PatterncraftError(
            f"Cannot write {path}: {error.strerror or error}. {remedy}"
        ) from error
    finally:
        for draft in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def check_output_name(path: Path) -> None:
    """Raise if this system cannot give a file or folder this path."""
    for name in path.parts[1:] if path.anchor else path.parts:
        length = len(name) if _IS_WINDOWS else len(os.fsencode(name))
        if length > _LONGEST_NAME:
            raise PatterncraftError(
                f"The name '{name[:40]}...' is too long for a file or folder: its length is "
                f"{length}, and the limit is {_LONGEST_NAME}. Choose a shorter one."
            )
        if _IS_WINDOWS and _WINDOWS_DEVICE.fullmatch(name):
            raise PatterncraftError(
                f"Cannot write {path}: Windows reserves the name '{name}' for a device, whatever "
                "its extension. Choose another name."
            )
        if _IS_WINDOWS and name != ".." and _WINDOWS_FORBIDDEN.search(name):
            raise PatterncraftError(
                f'Cannot write {path}: on Windows a name cannot hold < > : " | ? or *, nor end in '
                f"a dot or a space. Choose another name than '{name}'."
            )


def _retry(action: Callable[[], object]) -> None:
    """Try for a moment: on Windows, virus scanners and sync clients hold new files open."""
    for delay_s in _RETRY_DELAYS_S:
        try:
            action()
        except PermissionError:
            time.sleep(delay_s)
        else:
            return
    action()


def _open_for_writing(path: Path) -> None:
    path.open("r+b").close()
