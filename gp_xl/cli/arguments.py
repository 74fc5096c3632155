"""The `gp-xl` command line: its arguments, and how failures reach the user."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from gp_xl.cli import commands
from gp_xl.examples import EXAMPLES, STARTER
from gp_xl.jobs.console import ProgressLine, guarded
from gp_xl.model.basics.errors import GpXlError, InputError
from gp_xl.model.basics.words import plural
from gp_xl.version import VERSION

Command = Callable[[argparse.Namespace, ProgressLine], int]


def _parser() -> argparse.ArgumentParser:
    """Every command and its flags."""
    parser = argparse.ArgumentParser(prog="gp-xl", description="Goal programming for plant managers who live in Excel.")
    parser.add_argument("--version", action="version", version=f"gp-xl {VERSION}")
    choices = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, run: Command, summary: str, book: bool = True) -> argparse.ArgumentParser:
        """Add a command that takes a workbook, unless it makes its own."""
        each = choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        each.set_defaults(run=run)
        if book:
            each.add_argument("book", type=Path, metavar="BOOK", help="an .xlsx or .xlsm workbook")
        return each

    def on_sheets(name: str, run: Command, summary: str, word: str | None) -> argparse.ArgumentParser:
        """Add a command that works on planning sheets. `word` goes in the name of the file that it saves."""
        each = command(name, run, summary)
        each.add_argument(
            "--sheet", action="append", default=[], metavar="NAME", help="just this sheet; may be repeated"
        )
        if word is not None:
            each.set_defaults(word=word)
            where = each.add_mutually_exclusive_group()
            where.add_argument("--out", type=Path, metavar="FILE", help=f"where to save (default: BOOK.{word}.xlsx)")
            where.add_argument("--in-place", action="store_true", help="save over BOOK")
            where.add_argument("--no-write", action="store_true", help="save nothing")
            each.add_argument("--json", action="store_true", help="print the results as JSON")
        return each

    on_sheets("solve", commands.solve, "solve the planning sheets and write the plans", "solved")
    on_sheets("check", commands.check, "list a workbook's problems without solving it", None)
    on_sheets("match", commands.match, "write the Columns table, which says what the lists' headers mean", "matched")
    on_sheets("agree", commands.agree, "copy a plan's schedule to its Agreed plan", "agreed")
    roll = command("roll", commands.roll, "make the next period's plan, as if this one's first period had happened")
    roll.add_argument("--out", type=Path, metavar="FILE", help="where to save, never BOOK (default: BOOK.next.xlsx)")
    roll.add_argument("--sheet", metavar="NAME", help="the planning sheet, if there are several")
    roll.add_argument("--json", action="store_true", help="print what changed as JSON")
    promise = on_sheets("promise", commands.promise, "how much of a new order can be delivered by when", "promise")
    promise.add_argument("--product", required=True, metavar="NAME")
    promise.add_argument("--quantity", required=True, type=float, metavar="N", help="in the product's own unit")
    promise.add_argument("--by", metavar="PERIOD", help="when it is wanted: a period, or a date in one")
    promise.add_argument("--customer", metavar="NAME", help="whom it is for, if a goal or a lane names them")
    new = command("new", commands.new, "make a starter workbook, or an example", book=False)
    new.add_argument("file", type=Path, metavar="FILE")
    new.add_argument("--example", type=str.lower, choices=[STARTER, *EXAMPLES], default=STARTER)
    tradeoff = on_sheets("tradeoff", commands.trade_off, "what the goals cost each other", "tradeoff")
    tradeoff.add_argument("--goals", nargs=2, metavar="GOAL", help="the two goals of the curve")
    on_sheets("ranges", commands.room_to_move, "each product's room to move among the plans that tie", "ranges")
    sweep = on_sheets("sweep", commands.sweep_inputs, "vary one or two inputs", "sweep")
    example = 'such as "Knife price=2:4:0.5" or "B8=20;25;30"; once or twice'
    sweep.add_argument("--vary", action="append", required=True, metavar="INPUT=VALUES", help=example)
    compare = on_sheets("compare", commands.compare, "what differs between two sheets or two workbooks", "compare")
    compare.add_argument("other", type=Path, nargs="?", metavar="OTHER", help="the second workbook, if there is one")
    estimate = on_sheets("estimate", commands.estimate, "whether the means of monthly figures are safe", "estimate")
    estimate.add_argument("--range", metavar="CELLS", help="where the history is, if the sheet holds more")
    export = command("export", commands.export, "write one priority's programme as an LP or MPS file")
    export.add_argument("--out", type=Path, required=True, metavar="FILE", help="its name ends in .lp or .mps")
    export.add_argument("--priority", type=int, metavar="N", help="the earlier ones are held (default: the last)")
    export.add_argument("--sheet", metavar="NAME", help="the planning sheet, if there are several")
    share = command("share", commands.share, "make a copy that needs no add-in")
    share.add_argument("--out", type=Path, metavar="FILE", help="where to save (default: BOOK.shared.xlsx)")
    actions = command("addin", commands.addin, "the Excel add-in", book=False).add_subparsers(
        dest="action", required=True
    )
    build = actions.add_parser("build", help="build the .xlam, on any system")
    build.add_argument("--out", type=Path, required=True, metavar="FILE")
    build.add_argument("--python", type=Path, metavar="PATH", help="the Python that it starts (default: this one)")
    actions.add_parser("install", help="put it in Excel, on Windows or macOS")
    actions.add_parser("remove", help="take it out of Excel")
    command("doctor", commands.doctor, "check the installation, link by link", book=False)
    return parser


def run(argv: Sequence[str] | None) -> int:
    """Run one command, and give its exit status."""
    args = _parser().parse_args(argv)
    return guarded(partial(args.run, args), partial(_closing, args))


def _closing(args: argparse.Namespace, error: GpXlError) -> str:
    if not isinstance(error, InputError) or "word" not in args or (out := commands.destination(args)) is None:
        return ""
    earlier = f" Any results in {out.name} are from before." if os.path.isfile(out) else ""
    return f"\n{plural(len(error.problems), 'problem')} to fix. Nothing was written.{earlier}"
