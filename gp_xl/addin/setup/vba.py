"""The add-in's VBA: ours, xlwings' own made safe for strangers' workbooks, and the worksheet functions' wrappers.

xlwings' module names the DLL of its own version, so it is taken from the installed xlwings at build time.
"""

from __future__ import annotations

import importlib
import io
import re
import shlex
import sys
from itertools import groupby
from pathlib import Path
from types import SimpleNamespace
from typing import Any
from unittest import mock

from gp_xl.addin import udfs
from gp_xl.addin.tamed import xlwings
from gp_xl.model.errors import GpXlError

PARTS = Path(__file__).with_name("parts")
_SERVE = "import gp_xl.addin.server as s; s.prepare(); import xlwings; xlwings.serve('$(CLSID)')"
_COMMAND = (
    f'    XLPyCommand = Chr(34) & GetConfig("INTERPRETER_WIN") & Chr(34) & " -I -B -c ""{_SERVE}"" " & LaunchMark()\n'
)


def modules(python: str) -> dict[str, str]:
    """Each module's source, for an add-in that starts this Python."""
    ours = {name: (PARTS / f"{name}.bas").read_text("ascii") for name in ("Ribbon", "Launcher", "Helpers", "Drawing")}
    return ours | {"xlwings": _bridge(python), "Functions": _wrappers()}


def literal(text: str) -> str:
    """A VBA expression for any text. VBA source is in a code page, so all but ASCII is spelt out."""
    data = text.encode("utf-16-le")
    units = [int.from_bytes(data[at : at + 2], "little") for at in range(0, len(data), 2)]
    parts = []
    for printable, group in groupby(units, lambda unit: 32 <= unit < 127):
        run = list(group)
        parts += (
            ['"' + "".join(map(chr, run)).replace('"', '""') + '"'] if printable else [f"ChrW({unit})" for unit in run]
        )
    return " & _\n        ".join(" & ".join(parts[at : at + 25]) for at in range(0, len(parts), 25)) or '""'


def _bridge(python: str) -> str:
    """As shipped, the active workbook's sheets and folder can choose the interpreter and the modules that it loads."""
    source = (Path(xlwings.__file__).parent / "xlwings_custom_addin.bas").read_text("utf-8")
    settings = {
        "INTERPRETER_WIN": literal(python),
        "INTERPRETER_MAC": literal(f"{shlex.quote(python)} -I"),
        "ADD_WORKBOOK_TO_PYTHONPATH": '"false"',
        "USE UDF SERVER": "True",
        "SHOW CONSOLE": "False",
        "DEBUG UDFS": "False",
    }
    cases = "".join(f'        Case "{name}"\n            GetConfig = {value}\n' for name, value in settings.items())
    fixed = f"    Select Case configKey\n{cases}        Case Else\n            GetConfig = default\n    End Select\n"
    for pattern, replacement in (
        # Settings are constants: no sheet, file or environment variable is consulted.
        (r"(?s)(?<=\n)(Function GetConfig\(.*?\n).*?(?=End Function)", lambda found: found[1] + fixed),
        # That leaves this unused, and on macOS it would need a class that we do not ship.
        (r"(?s)(?<=\n)Function GetConfigFromSheet\(.*?End Function\n", lambda _: ""),
        # No workbook's name reaches a command line. That also keeps one warm Python for all workbooks.
        (r"\b(?:Active|This)Workbook\.FullName\b", lambda _: '""'),
        (r"\bActiveWorkbook\b", lambda _: "ThisWorkbook"),
        (r"ToPosixPath\(PYTHON_MAC\)", lambda _: "PYTHON_MAC"),
        # Python starts in Excel's current folder, often the workbook's, and no module may be found there. -I keeps it
        # off sys.path, but xlwings puts it back for each empty entry after the sixth in this list.
        (r"PYTHONPATH = AddExcelDir & .*", lambda _: 'PYTHONPATH = "false"'),
        # With no cmd.exe between them, the DLL sees at once if Python has ended.
        (r"(?s)(?<=\n)(Function XLPyCommand\(\)\n).*?(?=End Function)", lambda found: found[1] + _COMMAND),
        # A failure comes to Launcher.bas, which has words for it. xlwings would show a traceback.
        (r" *On Error GoTo err_handling\n", lambda _: ""),
        (r'PROJECT_NAME As String = "\w+"', lambda _: 'PROJECT_NAME As String = "gp_xl"'),
        # Its functions are not for worksheets or the macro list.
        (r'Attribute VB_Name = "xlwings"\n', lambda found: found[0] + "Option Private Module\n"),
    ):
        source, count = re.subn(pattern, replacement, source)
        if not count:
            raise GpXlError(
                f"xlwings {xlwings.__version__} is not the version that gp_xl needs. Run install.ps1 again."
            )
    return source


def _xlwings_udfs() -> Any:
    """The module imports pywin32, but writing wrappers does not use it."""
    if sys.platform == "win32":
        return importlib.import_module("xlwings.udfs")
    with mock.patch.dict(
        sys.modules, {name: mock.Mock() for name in ("pythoncom", "pywintypes", "win32com", "win32com.client")}
    ):
        return importlib.import_module("xlwings.udfs")


def _wrappers() -> str:
    generator, stream = _xlwings_udfs(), io.StringIO()
    udfs.declare(generator.xlfunc, generator.xlarg)
    # Given an .xlam's name, xlwings would pass the active workbook, and look in it for code to load.
    generator.generate_vba_wrapper(udfs.__name__, udfs, stream, SimpleNamespace(Name="GoalPlanner"))
    source, calls = stream.getvalue().replace("XLPy.CallUDF(", "CallUDF("), []
    for function in udfs.FUNCTIONS:
        name, summary = function.__name__, literal(function.__doc__ or "")
        source = re.sub(rf"Function {name}\(.*\n", rf"\g<0>Attribute {name}.VB_Description = {summary}\n", source)
        helps = ", ".join(literal(udfs.ARGUMENTS[argument]) for argument in udfs.argument_names(function))
        calls.append(
            f'    Application.MacroOptions Macro:="{name}", Description:={summary}, Category:="Goal Planner", '
            f"ArgumentDescriptions:=Array({helps})\n"
        )
    return (
        f'Attribute VB_Name = "Functions"\n#Const App = "Microsoft Excel"\n\n{source}'
        "' Excel refuses this while no workbook is showing, so each click tries again until it has worked.\n"
        "Sub DescribeFunctions(Optional hidden As Boolean)\n    Static done As Boolean\n    If done Then Exit Sub\n"
        f"    On Error GoTo later\n#If Mac Then\n#Else\n{''.join(calls)}#End If\n"
        "    ThisWorkbook.Saved = True\n    done = True\nlater:\nEnd Sub\n"
    )
