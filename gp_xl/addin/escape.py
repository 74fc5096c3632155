"""Hear the Esc key while Python works."""

from __future__ import annotations

import importlib
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

from gp_xl.addin import desktop
from gp_xl.books.live.helpers import run_helper

_ESCAPE, _DOWN = 0x1B, 0x8000
#: Seconds between looks at the keyboard: shorter than the quickest tap.
_GLANCE = 0.02


@contextmanager
def watching(app: Any) -> Iterator[Callable[[], bool]]:
    """Gives a function that says whether Esc has been pressed in this Excel."""
    with _at_the_keyboard(app.pid) if desktop.system() == "Windows" else _through_excel(app) as pressed:
        yield pressed


@contextmanager
def _at_the_keyboard(excel: int) -> Iterator[Callable[[], bool]]:
    """On Windows, Excel is waiting for Python and reads no keys itself."""
    keys, windows, processes = map(importlib.import_module, ("win32api", "win32gui", "win32process"))
    pressed, done = threading.Event(), threading.Event()

    def watch() -> None:
        while not done.wait(_GLANCE):
            if keys.GetAsyncKeyState(_ESCAPE) & _DOWN and (
                processes.GetWindowThreadProcessId(windows.GetForegroundWindow())[1] == excel
            ):
                pressed.set()

    threading.Thread(target=watch, daemon=True).start()
    try:
        yield pressed.is_set
    finally:
        done.set()


@contextmanager
def _through_excel(app: Any) -> Iterator[Callable[[], bool]]:
    def ask(*call: Any) -> bool:
        with suppress(Exception):  # A busy Excel is no reason to lose a solve.
            return bool(run_helper(app, *call))
        return False

    ask("WatchEscape", True)
    try:
        yield lambda: ask("Escaped")
    finally:
        ask("WatchEscape", False)
