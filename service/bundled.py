"""Files that lie beside the packages in a checkout, and inside this one in a wheel."""

from pathlib import Path

_HERE = Path(__file__).parent
_ROOT = _HERE / "_bundled" if (_HERE / "_bundled").is_dir() else _HERE.parent

MIGRATIONS = _ROOT / "migrations"
EXAMPLE = _ROOT / "examples" / "china-coast"
