import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from gp_xl import cli
from gp_xl.addin.tamed import xlwings
from tests.office import engine

collect_ignore = [] if sys.platform == "win32" else ["windows"]


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome, report.longrepr = "failed", f"In CI no test may be skipped. {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def private_folders(tmp_path_factory, monkeypatch):
    """Logs and scratch copies stay out of the developer's own folders."""
    folder = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("LOCALAPPDATA", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))


@pytest.fixture
def run(capsys):
    """Run gp-xl, and get its exit status, output and messages."""

    def command(*arguments):
        try:
            status = cli.main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return command


def _has_uno(python):
    return Path(python).exists() and subprocess.run([python, "-c", "import uno"], capture_output=True).returncode == 0


@pytest.fixture(scope="session")
def office(tmp_path_factory):
    soffice = shutil.which("soffice")
    python = next(filter(_has_uno, ("/usr/bin/python3", sys.executable)), None)
    if not (soffice and python):
        pytest.skip("needs LibreOffice Calc and python3-uno")
    running = engine.Office(python, soffice, tmp_path_factory.mktemp("profile"))
    yield running
    running.close()


@pytest.fixture
def excel(office, monkeypatch):
    """Open a file in the live office, as the workbook in which a button is pressed."""

    def strictly(self, name, value):
        # Setting a property that xlwings does not have would otherwise do nothing, silently.
        assert hasattr(type(self), name) or sys._getframe(1).f_globals["__name__"].startswith("xlwings"), name
        object.__setattr__(self, name, value)

    for kind in ("App", "Sheet", "Range", "RangeColumns", "Font", "Chart", "ChartLegend"):
        monkeypatch.setattr(getattr(xlwings.main, kind), "__setattr__", strictly, raising=False)

    def open_book(path):
        book = xlwings.Book(impl=engine.App(office, path).book)
        monkeypatch.setattr(xlwings.Book, "_mock_caller", book, raising=False)
        monkeypatch.setattr(sys, "platform", "linux")
        return book

    return open_book
