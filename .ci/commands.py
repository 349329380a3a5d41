"""What the checks share."""

import subprocess
import sys


def require(holds: object, otherwise: str) -> None:
    if not holds:
        sys.exit(f"FAILED: {otherwise}")


def run(*command: object, **options: object) -> str:
    """The command's output. The check ends if it fails."""
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)
    require(done.returncode == 0, f"{command}\n{done.stdout}{done.stderr}")
    return done.stdout
