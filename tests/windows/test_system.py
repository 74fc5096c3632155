"""Installing, and files that Windows really has locked."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import win32con
import win32file

from tests.helpers import FIRM, values, workbook


def gp_xl(*arguments):
    """The installed command, in a process of its own."""
    ran = subprocess.run([sys.executable, "-I", "-m", "gp_xl", *map(str, arguments)], capture_output=True, text=True)
    return ran.returncode, ran.stdout + ran.stderr


def test_install_doctor_and_remove_leave_another_excel_running(tmp_path, monkeypatch):
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    # An Excel with no workbook window, which is what xlwings takes for a zombie. Wine's tasklist lists nothing,
    # so the test also notes whether the list was so much as asked for.
    bystander = shutil.copy(sys.executable, Path(sys.executable).with_name("EXCEL.exe"))
    watch = "import sys; sys.addaudithook(lambda e, a: e == 'subprocess.Popen' and print('STARTED', a[1], flush=True));"
    with subprocess.Popen([bystander, "-c", "input()"], stdin=subprocess.PIPE) as other:
        script = watch + "from gp_xl.cli import main; main(['addin', 'install']); sys.exit(main(['doctor']))"
        ran = subprocess.run([sys.executable, "-I", "-c", script], capture_output=True, text=True)
        assert ran.returncode == 0 and "ok       Add-in" in ran.stdout and "ok       xlwings' DLL" in ran.stdout
        assert "STARTED task" not in ran.stdout and other.poll() is None
        other.kill()
    os.unlink(bystander)

    link = tmp_path / "Roaming" / "Microsoft" / "Windows" / "SendTo" / "Goal Planner.lnk"
    assert "gp_xl.addin.send_to".encode("utf-16-le") in link.read_bytes()
    assert gp_xl("addin", "remove")[1].count("Removed") == 2 and gp_xl("doctor")[0] == 1


@pytest.mark.parametrize(
    ("sharing", "words"), [(win32con.FILE_SHARE_READ, "open in Excel"), (0, "Close it")], ids=["as Excel", "wholly"]
)
def test_a_locked_file_is_left_as_it_was(tmp_path, sharing, words):
    book = workbook(tmp_path / "plan.xlsx", FIRM)
    before, access = book.read_bytes(), win32con.GENERIC_READ | win32con.GENERIC_WRITE
    lock = win32file.CreateFile(str(book), access, sharing, None, win32con.OPEN_EXISTING, 0, None)
    status, said = gp_xl("solve", book, "--in-place")
    lock.Close()
    assert status == 2 and words in said and book.read_bytes() == before and os.listdir(tmp_path) == ["plan.xlsx"]
    assert gp_xl("solve", book, "--in-place")[0] == 0 and values(book, "Plan")["F8"] == 12
