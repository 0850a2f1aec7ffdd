"""An output folder, in which we replace only what we wrote and nobody has changed since."""

import hashlib
import json
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path

from patterncraft.atomic import check_output_name, write_all_atomically, write_atomically
from patterncraft.errors import PatterncraftError
from patterncraft.formats.spec.discovery import LEDGER_NAME
from patterncraft.study.results.portable import INPUTS_FOLDER
from patterncraft.study.results.record import ATTACHMENT_NAME


class OutputFolder:
    """A folder whose manifest holds the hash of each file that we put there."""

    def __init__(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        self.path, self._overwrite = Path(path).expanduser(), overwrite
        check_output_name(self.path)

    def check(self, names: Iterable[str]) -> None:
        """Raise unless files with these names can be written without loss."""
        existing = next(p for p in (self.path, *self.path.absolute().parents) if p.exists())
        if not existing.is_dir():
            raise PatterncraftError(f"{existing} is a file. Name a folder for the output.")
        if not os.access(existing, os.W_OK):
            raise PatterncraftError(f"Cannot write in {existing}. Choose another folder.")
        manifest = self._manifest()
        foreign = [n for n in names if (self.path / n).exists() and not self._is_ours(n, manifest)]
        if foreign and not self._overwrite:
            raise PatterncraftError(
                f"{self.path} holds {', '.join(foreign)}, which patterncraft did not write, cannot "
                "read, or which changed since. Choose another folder, or replace what is there "
                "with --force (overwrite=True in Python)."
            )

    def write(self, files: Mapping[str, bytes], *, drop_earlier: bool) -> None:
        """Write the files together. ``drop_earlier`` removes our others, which they outdate.

        A stored pattern or a copied input is never removed: it may be the only copy.
        """
        self.check(files)
        earlier = self._manifest()
        new = {name: [_sha256(content)] for name, content in files.items()}
        # Until every file is in place, either its old or its new content counts as ours.
        self._write_manifest({n: earlier.get(n, []) + new.get(n, []) for n in earlier | new})
        write_all_atomically({self.path / name: content for name, content in files.items()})
        if drop_earlier:
            for name in earlier.keys() - new.keys():
                is_input = re.fullmatch(f"{ATTACHMENT_NAME}|{INPUTS_FOLDER}/.*", name)
                if not is_input and self._is_ours(name, earlier) and self._removed(name):
                    del earlier[name]
        self._write_manifest(earlier | new)

    def _removed(self, name: str) -> bool:
        try:
            (self.path / name).unlink()
        except OSError:
            return False
        return True

    def _is_ours(self, name: str, manifest: Mapping[str, list[str]]) -> bool:
        path = self.path / name
        is_inside = path.resolve().is_relative_to(self.path.resolve())
        try:
            return is_inside and _sha256(path.read_bytes()) in manifest.get(name, [])
        except OSError:  # a folder, or a file that we may not read
            return False

    def _manifest(self) -> dict[str, list[str]]:
        try:
            files = json.loads((self.path / LEDGER_NAME).read_bytes())["files"]
            return {str(name): list(hashes) for name, hashes in files.items()}
        except (OSError, ValueError, LookupError, TypeError, AttributeError):
            return {}

    def _write_manifest(self, files: Mapping[str, list[str]]) -> None:
        text = json.dumps({"version": 1, "files": files}, indent=1, sort_keys=True)
        write_atomically(self.path / LEDGER_NAME, text.encode())


def _sha256(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()
