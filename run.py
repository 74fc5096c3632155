"""Set up a private environment beside this file, if need be, and run something in it. Needs only Python 3.11 or later.

python run.py solve workbooks/toothpaste.xlsx    any gp-xl command
python run.py test [PYTEST ARGUMENTS]            the tests
python run.py lint                               ruff, mypy and import-linter
python run.py bench [ARGUMENTS]                  the benchmarks
python run.py install [PIP OPTIONS]              gp_xl into this very Python, with the versions of constraints.txt
"""

import os
import subprocess
import sys
import tempfile
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
_LAYERS = "from importlinter.cli import lint_imports_command; lint_imports_command()"
TOOLS = {
    "test": ("test", [["-m", "pytest"]]),
    "lint": ("lint", [["-m", "ruff", "check"], ["-m", "ruff", "format", "--check"], ["-m", "mypy"], ["-c", _LAYERS]]),
    "bench": ("", [["-m", "benchmarks"]]),
}
#: What a build of the package reads.
SOURCES = ("gp_xl", "README.md", "constraints.txt", "pyproject.toml", "setup.cfg")


def pip_install(python: Path, folder: Path, *arguments: str) -> int:
    command = ["-I", "-m", "pip", "install", "--disable-pip-version-check", "-c", "constraints.txt", *arguments]
    return subprocess.call([python, *command], cwd=folder, stdout=sys.stderr)


def environment(extra: str) -> Path:
    """The environment's Python. Each Python version has its own, which is updated when the requirements change."""
    home = ROOT / f".venv-{sys.version_info.major}.{sys.version_info.minor}"
    python = home / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
    done = home / f"installed-{extra}"
    wanted = b"".join((ROOT / name).read_bytes() for name in ("setup.cfg", "constraints.txt"))
    if not python.exists():
        venv.create(home, with_pip=True, clear=True)
    if not done.exists() or done.read_bytes() != wanted:
        print(f"Setting up {home.name} ...", file=sys.stderr)
        if pip_install(python, ROOT, "--quiet", "-e", f".[{extra}]" if extra else "."):
            sys.exit("The packages could not be installed. Check the internet connection, and try again.")
        done.write_bytes(wanted)
    return python


def install(options: "list[str]") -> int:
    """pip builds in the folder that it is given, and this one may be read-only. So it is given a copy."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        for path in (path for name in SOURCES for path in (ROOT / name, *(ROOT / name).rglob("*")) if path.is_file()):
            copy = Path(scratch) / path.relative_to(ROOT)
            copy.parent.mkdir(parents=True, exist_ok=True)
            copy.write_bytes(path.read_bytes())
        # pip always reinstalls a package that is given as a folder, so this also upgrades.
        return pip_install(Path(sys.executable), Path(scratch), *options, ".")


def main(arguments: "list[str]") -> int:
    if arguments[:1] == ["install"]:
        return install(arguments[1:])
    if not arguments or arguments[0] not in TOOLS:
        return subprocess.call([environment(""), "-P", "-m", "gp_xl", *arguments])
    extra, commands = TOOLS[arguments[0]]
    python = environment(extra)
    return max(abs(subprocess.call([python, *command, *arguments[1:]], cwd=ROOT)) for command in commands)


if __name__ == "__main__":
    if sys.version_info[:2] < (3, 11):  # noqa: UP036 - this runs before anything has checked the version
        sys.exit("gp_xl needs Python 3.11 or later.")
    sys.exit(main(sys.argv[1:]))
