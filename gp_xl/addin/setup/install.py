"""Put the add-in where Excel loads it at start-up, for this user alone, and take it out again."""

from __future__ import annotations

import os
import shutil
import sys
from pathlib import Path

from gp_xl.addin import desktop
from gp_xl.addin.setup import build
from gp_xl.addin.tamed import xlwings
from gp_xl.model.errors import FileError, GpXlError
from gp_xl.version import ADDIN_FILE

SEND_TO_ARGUMENTS = "-I -m gp_xl.addin.send_to"


def places() -> tuple[Path, Path]:
    """The add-in, and its companion: the Send to entry on Windows, xlwings' AppleScript on macOS."""
    if desktop.system() == "Windows":
        roaming = Path(os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming") / "Microsoft"
        # XLSTART is one of Excel's trusted locations, so the add-in needs no signature and no registry entry.
        return roaming / "Excel" / "XLSTART" / ADDIN_FILE, roaming / "Windows" / "SendTo" / "Goal Planner.lnk"
    if desktop.system() == "macOS":
        library = Path.home() / "Library"
        office = library / "Group Containers" / "UBF8T346G9.Office" / "User Content.localized"
        script = library / "Application Scripts" / "com.microsoft.Excel" / f"xlwings-{xlwings.__version__}.applescript"
        return office / "Startup.localized" / "Excel" / ADDIN_FILE, script
    raise GpXlError("Excel runs on Windows and macOS only. Here, use gp-xl solve, or gp-xl addin build --out FILE.")


def install() -> list[str]:
    addin, companion = places()
    python = Path(sys.executable)
    try:
        for path in (addin, companion):
            path.parent.mkdir(parents=True, exist_ok=True)
        build.save_addin(addin, python)
        if desktop.system() == "Windows":
            desktop.make_shortcut(companion, python, SEND_TO_ARGUMENTS)
        else:
            shutil.copyfile(Path(xlwings.__file__).with_name(companion.name), companion)
    except (OSError, FileError) as error:
        raise FileError(f"The add-in could not be installed. Close Excel, and try again. ({error})") from None
    return [f"Installed {addin}", f"Installed {companion}", "Start Excel, and look for the Goal Planner tab."]


def remove() -> list[str]:
    addin, companion = places()
    # The AppleScript is xlwings' own, and other add-ins may be using it.
    present = [path for path in (addin, companion) if path.exists() and path.suffix != ".applescript"]
    for path in present:
        try:
            path.unlink()
        except OSError as error:
            raise FileError(f"{path} could not be removed ({error.strerror}). Close Excel, and try again.") from None
    return [f"Removed {path}" for path in present] or ["The add-in was not installed."]
