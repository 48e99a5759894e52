"""Remembers what was drawn from what, so that no picture outlives the results that it shows."""
import json
from pathlib import Path


def stamp(path: Path) -> int | None:
    return path.stat().st_mtime_ns if path.exists() else None


class Ledger:
    def __init__(self, folder: Path) -> None:
        self.folder, self.path = folder, folder / ".pictures.json"
        self.entries: dict[str, tuple[int | None, str, int | None]] = {}
        try:
            for name, (own, source, theirs) in json.loads(self.path.read_text(encoding="utf-8")).items():
                if Path(name).suffix in (".png", ".csv"):
                    self.entries[Path(name).name] = own, Path(source).name, theirs
        except (OSError, ValueError, TypeError, AttributeError):
            self.entries = {}  # without a record, nothing is known to be ours

    def remove_outdated(self) -> None:
        for name, (own, source, theirs) in list(self.entries.items()):
            path = self.folder / name
            if stamp(self.folder / source) != theirs:
                del self.entries[name]
                if stamp(path) == own:
                    path.unlink(missing_ok=True)

    def enter(self, path: Path, source: Path) -> None:
        self.entries[path.name] = stamp(path), source.name, stamp(source)
        self.path.write_text(json.dumps(self.entries), encoding="utf-8")
