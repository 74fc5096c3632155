"""`gp-xl doctor`: try each link from Python to the Solve button, and say which is broken."""

from __future__ import annotations

import math
import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module, metadata
from pathlib import Path
from typing import Any

from gp_xl.addin import desktop
from gp_xl.books.live.helpers import DOCTORS_BOOK, run_helper
from gp_xl.examples import STARTER, save_example
from gp_xl.jobs import files
from gp_xl.jobs.logbook import log_path, unexpected
from gp_xl.model.errors import GpXlError

_PACKAGES = ("highspy", "openpyxl", "pandas", "pulp", "pyofficeeditor", "pyopenvba", "scipy", "xlwings")
_AGAIN = "Run install.ps1 again, or gp-xl addin install."
#: The toothpaste study's lowest cost.
_KNOWN_COST = 247_678.4


class Skipped(Exception):
    pass


def _packages(folder: Path) -> str:
    for name in _PACKAGES:
        try:
            import_module("gp_xl.addin.tamed" if name == "xlwings" else name)
        except ImportError as error:
            raise GpXlError(f"{name} does not load ({error}). Install gp_xl again.") from None
    return ", ".join(f"{name} {metadata.version(name)}" for name in _PACKAGES)


def _file(folder: Path) -> str:
    example = save_example("toothpaste", folder / "toothpaste.xlsx")
    solution = files.solve_file(example, files.beside(example, "solved"), ["Cost first"])[0][0]
    cost = solution.goals["Low cost"].total("actual")
    if not math.isclose(cost, _KNOWN_COST, abs_tol=0.1):
        raise GpXlError(f"the toothpaste example cost {cost:,.1f}, not {_KNOWN_COST:,.1f}. Install gp_xl again.")
    return f"the toothpaste example costs {cost:,.1f}, as it should"


def _places() -> tuple[Path, Path]:
    if desktop.system() == "other":
        raise Skipped("there is no Excel for this system")
    from gp_xl.addin.setup.install import places

    return places()


def _addin(folder: Path) -> str:
    addin, companion = _places()
    from gp_xl.addin.setup import build

    for path in (addin, companion):
        if not path.exists():
            raise GpXlError(f"{path} is missing. {_AGAIN}")
    build.save_addin(folder / addin.name, Path(sys.executable))
    if build.installed_modules(addin) != build.installed_modules(folder / addin.name):
        raise GpXlError(f"it was built for another Python or another release. {_AGAIN}")
    return str(addin)


def _library(folder: Path) -> str:
    if desktop.system() != "Windows":
        raise Skipped("only Windows needs it")
    name = f"xlwings64-{metadata.version('xlwings')}.dll"
    for home in Path(sys.executable).parents[:2]:
        if (home / name).exists():
            return str(home / name)
    raise GpXlError(f"{name} is not beside Python, where the add-in looks for it. Run install.ps1 again.")


def _button(folder: Path) -> str:
    addin, _ = _places()
    if not desktop.has_excel():
        raise Skipped("Excel is not installed")
    with _own_excel() as app:
        if desktop.system() == "Windows":
            app.books.open(str(addin))  # An Excel that a program starts skips its start-up folder.
        book = app.books.open(str(save_example(STARTER, folder / DOCTORS_BOOK)))
        try:
            if trouble := run_helper(app, "SelfTest"):
                raise GpXlError(" ".join(str(trouble).split()))
            # On macOS the macro returns before Python has finished.
            for _ in range(120 if desktop.system() == "macOS" else 1):
                if len(book.sheets) > 1 and (verdict := book.sheets[1].range("A1").value):
                    return f"Excel {app.version} solved the starter plan: {verdict}"
                time.sleep(0.5)
        finally:
            book.close()
    raise GpXlError(f"Excel started Python, but no report came. See {log_path()}.")


@contextmanager
def _own_excel() -> Iterator[Any]:
    """A new Excel, which is ended afterwards. If the system hands over one that was running, that is left running."""
    from gp_xl.addin.tamed import xlwings

    running = set(xlwings.apps.keys())
    app = xlwings.App(visible=False, add_book=False)
    if app.pid in running:
        app.visible = True
        yield app
    else:
        with app:
            yield app


CHECKS: dict[str, Callable[[Path], str]] = {
    "Packages": _packages,
    "Solving a file": _file,
    "Add-in": _addin,
    "xlwings' DLL": _library,
    "The Solve button": _button,
}


def examine(say: Callable[[str], None]) -> bool:
    """True if nothing failed."""
    say(f"ok       Python: {sys.version.split()[0]} at {sys.executable}")
    healthy, folder = True, desktop.scratch_folder()
    for title, check in CHECKS.items():
        try:
            say(f"ok       {title}: {check(folder)}")
        except Skipped as reason:
            say(f"skipped  {title}: {reason}")
        except Exception as error:
            say(f"FAILED   {title}: {error if isinstance(error, GpXlError) else unexpected(error)}")
            healthy = False
    shutil.rmtree(folder, ignore_errors=True)
    return healthy
