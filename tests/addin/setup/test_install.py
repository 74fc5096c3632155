"""Installing, removing, the doctor, Send to and the mail draft, with Windows and macOS stood in for."""

import sys
from pathlib import Path
from unittest import mock

import pytest
import xlwings

from gp_xl.addin import desktop, send_to
from gp_xl.addin.setup import build, doctor, install
from tests.helpers import FIRM, values, workbook


@pytest.fixture
def com(monkeypatch):
    objects = mock.MagicMock()
    objects.CreateShortcut.side_effect = lambda link: Path(link).touch() or objects.shortcut
    monkeypatch.setattr(desktop, "_com", lambda name: objects)
    return objects


@pytest.fixture
def system(monkeypatch, tmp_path, com):
    home = tmp_path / "Zoë Ng"
    monkeypatch.setenv("APPDATA", str(home))
    monkeypatch.setattr(Path, "home", lambda: home)
    monkeypatch.setattr(desktop, "has_excel", lambda: False)
    return lambda name: monkeypatch.setattr(desktop, "system", lambda: name)


def test_install_upgrade_and_remove_on_windows(run, system, com):
    system("Windows")
    assert run("addin", "install")[0] == run("addin", "install")[0] == 0
    addin, link = install.places()
    assert addin.parent.name == "XLSTART" and sys.executable in build.installed_modules(addin)["xlwings"]
    assert link.exists() and (com.shortcut.TargetPath, com.shortcut.Arguments) == (
        sys.executable,
        f"-I -m {send_to.__name__}",
    )
    assert run("addin", "remove")[1].count("Removed") == 2 and not addin.exists() and not link.exists()
    assert "was not installed" in run("addin", "remove")[1]


def test_install_on_macos_brings_xlwings_script(run, system):
    system("macOS")
    assert run("addin", "install")[0] == 0
    addin, script = install.places()
    assert "Startup" in str(addin) and "VbaHandler" in script.read_text(errors="replace")


def test_install_says_so_while_excel_holds_the_file_or_where_there_is_no_excel(run, system):
    system("other")
    assert "Windows and macOS only" in run("addin", "install")[2]
    system("Windows")
    run("addin", "install")
    install.places()[0].with_name("~$GoalPlanner.xlam").touch()
    status, _, err = run("addin", "install")
    assert status == 2 and "Close Excel" in err


def verdicts(out):
    return {line[9:].partition(":")[0]: line.split()[0] for line in out.splitlines()}


def test_the_doctor_finds_each_broken_link(run, system, monkeypatch, tmp_path):
    system("other")
    status, out, _ = run("doctor")
    assert status == 0 and verdicts(out)["Solving a file"] == "ok" and verdicts(out)["The Solve button"] == "skipped"

    system("Windows")
    monkeypatch.setattr(desktop, "plain_path", str)
    monkeypatch.setattr(sys, "executable", str(tmp_path / "env" / "Scripts" / "python.exe"))
    status, out, _ = run("doctor")
    assert status == 1 and verdicts(out)["Add-in"] == verdicts(out)["xlwings' DLL"] == "FAILED"
    run("addin", "install")
    (tmp_path / "env").mkdir()
    (tmp_path / "env" / f"xlwings64-{xlwings.__version__}.dll").touch()
    assert run("doctor")[0] == 0
    monkeypatch.setattr(sys, "executable", str(tmp_path / "env" / "python.exe"))
    assert "built for another Python" in run("doctor")[1]


@pytest.mark.parametrize(("trouble", "expected"), [("", "ok"), ("Error 1000: blocked", "FAILED")])
def test_the_doctor_presses_the_button_where_there_is_an_excel(run, system, monkeypatch, trouble, expected):
    system("Windows")
    excel = mock.MagicMock()
    app = excel.return_value
    app.__exit__.return_value = False
    monkeypatch.setattr(xlwings, "apps", {})
    app.macro.return_value.return_value, app.books.open.return_value.sheets = trouble, [mock.Mock(), mock.Mock()]
    monkeypatch.setattr(xlwings, "App", excel)
    monkeypatch.setattr(desktop, "has_excel", lambda: True)
    monkeypatch.setattr(doctor, "CHECKS", {"Button": doctor.CHECKS["The Solve button"]})
    assert verdicts(run("doctor")[1])["Button"] == expected
    assert app.macro.call_args.args == ("'GoalPlanner.xlam'!GoalPlannerSelfTest",)
    assert app.__exit__.call_count == 1


def test_the_doctor_never_quits_an_excel_that_was_running(run, system, monkeypatch):
    system("macOS")
    monkeypatch.setattr(xlwings, "App", excel := mock.MagicMock())
    monkeypatch.setattr(xlwings, "apps", {excel.return_value.pid: None})
    monkeypatch.setattr(desktop, "has_excel", lambda: True)
    monkeypatch.setattr(doctor, "CHECKS", {"Button": doctor.CHECKS["The Solve button"]})
    run("doctor")
    calls = [call[0] for call in excel.return_value.mock_calls]
    assert "books.open().close" in calls and not {"__exit__", "quit", "kill"} & set(calls)


def test_send_to_opens_each_result_and_waits_on_a_problem(tmp_path, monkeypatch):
    opened, waited = [], []
    monkeypatch.setattr(desktop, "open_file", opened.append)
    monkeypatch.setattr("builtins.input", waited.append)
    good, bad = workbook(tmp_path / "-a & b.xlsx", FIRM), workbook(tmp_path / "bad.xlsx", FIRM.replace("|8", "|x"))
    assert send_to.main([str(good)]) == 0 and not waited and values(opened[0], "Plan")["F8"] == 12
    assert (
        send_to.main([str(bad), str(opened[0])]) == 2
        and len(waited) == 1
        and opened == [tmp_path / "-a & b.solved.xlsx"] * 2
    )


def test_a_mail_is_shown_and_never_sent(system, com, tmp_path):
    system("Windows")
    assert desktop.draft_mail(tmp_path / "plan.xlsx")
    assert [call[0] for call in com.CreateItem.return_value.mock_calls] == ["Attachments.Add", "Display"]
    com.CreateItem.side_effect = OSError
    assert not desktop.draft_mail(tmp_path / "plan.xlsx")
