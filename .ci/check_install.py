"""Installs Makeway outside the checkout, from a built wheel and from a git URL, and runs each demo."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
UV = Path(sys.executable).with_name("uv")


def run(*command: object, folder: Path) -> str:
    env = {k: v for k, v in os.environ.items() if not k.startswith("MAKEWAY_") and k != "PYTHONPATH"}
    env["MAKEWAY_CACHE_DIR"] = str(folder / "cache")
    done = subprocess.run(list(map(str, command)), cwd=folder, env=env, capture_output=True, text=True)
    if done.returncode:
        sys.exit(f"{command} failed:\n{done.stdout}\n{done.stderr}")
    return done.stdout


def main() -> None:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        python, makeway = folder / "venv/bin/python", folder / "venv/bin/makeway"
        run(
            UV, "build", "--quiet", "--out-dir", folder / "dist", ROOT, folder=folder
        )  # the wheel from the sdist
        (wheel,) = (folder / "dist").glob("*.whl")
        run(UV, "venv", "--quiet", "--python", sys.executable, "venv", folder=folder)
        for source in (wheel, f"git+{ROOT.as_uri()}"):
            # The lock only limits versions, so a dependency that pyproject.toml lacks is missed here too.
            install = [
                "pip",
                "install",
                "--quiet",
                "--python",
                python,
                "-c",
                ROOT / "requirements.lock",
                "--no-verify-hashes",
                "--compile-bytecode",
            ]
            run(UV, *install, "--reinstall-package", "makeway", source, folder=folder)
            where = run(python, "-c", "import service; print(service.__file__)", folder=folder)
            out = run(makeway, "demo", "--exit", "--port", "0", folder=folder)
            if not where.startswith(str(folder.resolve())) or out.count("than no disruption") != 2:
                sys.exit(f"The demo from {source} did not show two plans from {where}:\n{out}")
            print(f"makeway demo --exit works, installed from {source}")


if __name__ == "__main__":
    main()
