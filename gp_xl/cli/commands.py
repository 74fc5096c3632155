"""What each `gp-xl` command does. Each returns its exit status, and loads what only it needs."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from gp_xl.books.file.workbook import FileBook
from gp_xl.cells.table import Reading
from gp_xl.cli.json_text import indented
from gp_xl.examples import save_example
from gp_xl.jobs import files
from gp_xl.jobs.console import ProgressLine, tell_troubles, warn
from gp_xl.jobs.planning import labelled, write_studies
from gp_xl.model.basics.errors import InputError
from gp_xl.model.basics.words import plural, quote
from gp_xl.model.problem.scenario import Model
from gp_xl.model.results.study import Study
from gp_xl.reading.catalogue import Catalogue
from gp_xl.report.json_record import as_record
from gp_xl.report.lists import list_lines
from gp_xl.report.narrative import contents
from gp_xl.report.plain_text import study_text, summary
from gp_xl.solver.clock import Progress


def destination(args: Namespace) -> Path | None:
    """Where the workbook is to be saved; None if it is not."""
    if args.no_write:
        return None
    if args.in_place:
        return Path(args.book)
    return Path(args.out or files.beside(args.book, args.word))


def _report(args: Namespace, records: Callable[[], object], texts: Iterable[str], **more: object) -> None:
    """Print the JSON or the text. Only the one that is asked for is worked out."""
    if args.json:
        print(indented({"sheets": records(), **more}))
    else:
        print("\n\n".join(texts))
    _say_where_saved(args)


def _say_where_saved(args: Namespace) -> None:
    """On standard error, so that the JSON stays whole."""
    out = destination(args)
    if out is not None:
        print(f"Saved {out}", file=sys.stderr)


def solve(args: Namespace, progress: ProgressLine) -> int:
    """Plan each planning sheet. A sheet that had to be skipped counts as one with no plan."""
    solutions, skipped = files.solve_file(args.book, destination(args), args.sheet, progress)
    progress.clear()
    status = tell_troubles(solutions)
    if skipped and not status:
        status = 1
    passed = {"skipped": {sheet: list(map(str, problems)) for sheet, problems in skipped.items()}}
    _report(args, lambda: {each.model.name: as_record(each) for each in solutions}, map(summary, solutions), **passed)
    return status


def check(args: Namespace, progress: ProgressLine) -> int:
    """Say what was read, and solve nothing."""
    for reading in Catalogue(FileBook.open(args.book), progress).read(args.sheet):
        progress.clear()
        warn(reading.model.warnings)
        print("\n".join([contents(reading.model), *list_lines(reading.model)]))
    return 0


def match(args: Namespace, progress: ProgressLine) -> int:
    """Write the Columns table, and say which of its guesses need a look."""
    matched = files.match_file(args.book, destination(args), args.sheet)
    if args.json:
        doubts = list(map(str, matched.doubts))
        print(indented({"rows": matched.rows, "doubts": doubts, "problems": list(map(str, matched.problems))}))
    else:
        print("\n".join([matched.summary, *(f"  {doubt}" for doubt in matched.doubts)]))
        if matched.problems:
            print("\n".join(["Still to mend:", *(f"  {problem}" for problem in matched.problems)]))
    _say_where_saved(args)
    return 0


def _only_sheet(args: Namespace, what: str) -> str | None:
    """The one that --sheet names, if any."""
    if len(args.sheet) > 1:
        raise InputError(f"{what} is of one sheet. Give --sheet once.")
    return args.sheet[0] if args.sheet else None


def agree(args: Namespace, progress: ProgressLine) -> int:
    """Copy the schedule to the Agreed plan, and solve against it."""
    agreed = files.agree_file(args.book, destination(args), _only_sheet(args, "An Agreed plan"), progress)
    progress.clear()
    status = tell_troubles([agreed.solution])
    record = {"headline": agreed.headline, "cell": str(agreed.cell), "notes": list(agreed.notes)}
    _report(args, lambda: {agreed.solution.model.name: record}, ["\n".join([agreed.headline, *agreed.notes])])
    return status


def roll(args: Namespace, progress: ProgressLine) -> int:
    """Save the next period's plan, solved."""
    out = args.out or files.beside(args.book, "next")
    rolled = files.roll_file(args.book, out, args.sheet, progress)
    progress.clear()
    status = tell_troubles([rolled.solution])
    study = rolled.study
    if args.json:
        print(indented({"sheets": {study.sheet: _study_record(study)}}))
    else:
        print(f"{study_text(study)}\n\n{summary(rolled.solution)}")
    print(f"Saved {out}", file=sys.stderr)
    return status


def promise(args: Namespace, progress: ProgressLine) -> int:
    """How much of a new order can be delivered by when."""
    from gp_xl.analysis.promise.study import promise

    sheet = _only_sheet(args, "A promise")
    job = files.Job(args.book, destination(args))
    reading = Catalogue(job.book, progress).read_one(sheet)
    study = promise(reading.model, args.product, args.quantity, args.by, progress, args.customer)
    return _finish(args, job, [(study, reading)], progress)


def _study_record(study: Study) -> dict[str, object]:
    """A study, for the JSON."""
    tables = {name: table.records() for name, table in study.tables.items()}
    return {"headline": study.headline, **tables, "notes": list(study.notes)}


def _finish(
    args: Namespace, job: files.Job, studies: Sequence[tuple[Study, Reading | None]], progress: ProgressLine
) -> int:
    """Save the studies and print them. Each comes with the reading whose notices are to be shown, if any."""
    if job.out is not None:
        write_studies(job.book, studies)
        job.save()
    progress.clear()
    warn(warning for _, reading in studies if reading for warning in reading.model.warnings)
    texts = (study_text(study) for study, _ in studies)
    _report(args, lambda: {study.sheet: _study_record(study) for study, _ in studies}, texts)
    return 0 if all(study.has_plan for study, _ in studies) else 1


def _each_model(
    args: Namespace, progress: ProgressLine, question: Callable[[Model, Progress | None], Study], goals: int = 0
) -> int:
    """Sheets with fewer than `goals` goals are passed over, unless they were named or there are no others."""
    job = files.Job(args.book, destination(args))
    readings = Catalogue(job.book, progress).read(args.sheet)
    with_enough_goals = [reading for reading in readings if len(reading.model.goals) >= goals]
    if with_enough_goals and not args.sheet:
        readings = with_enough_goals
    studies = [(question(reading.model, labelled(progress, reading.model.name)), reading) for reading in readings]
    return _finish(args, job, studies, progress)


def trade_off(args: Namespace, progress: ProgressLine) -> int:
    """What each goal costs the others."""
    from gp_xl.analysis.tradeoff import tradeoff

    return _each_model(args, progress, lambda model, tell: tradeoff(model, args.goals or (), tell), goals=2)


def room_to_move(args: Namespace, progress: ProgressLine) -> int:
    """How far each amount can move with no priority the worse for it."""
    from gp_xl.analysis.ranges import ranges

    return _each_model(args, progress, ranges)


def _input_and_values(text: str) -> tuple[str, str]:
    """The two sides of a --vary. A name may itself have an equals sign."""
    name, _, values = text.rpartition("=")
    if not name:
        raise InputError(f'{quote(text)} needs an input and its values, such as --vary "Knife price=2:4:0.5".')
    return name, values


def sweep_inputs(args: Namespace, progress: ProgressLine) -> int:
    """Solve one sheet for each of several values of its inputs."""
    from gp_xl.analysis.sweep import find_axis, parse_values, sweep

    pairs = list(map(_input_and_values, args.vary))
    sheet = _only_sheet(args, "A sweep")
    values = [parse_values(text) for _, text in pairs]
    job = files.Job(args.book, destination(args))
    reading = Catalogue(job.book, progress).read_one(sheet)
    axes = [find_axis(reading.model, name, each) for (name, _), each in zip(pairs, values, strict=True)]
    return _finish(args, job, [(sweep(reading.model, axes, progress), reading)], progress)


def compare(args: Namespace, progress: ProgressLine) -> int:
    """Compare the sheets of one workbook, or those of the same name in two."""
    from gp_xl.jobs.studies import compare_books, compare_sheets

    job = files.Job(args.book, destination(args))
    if args.other is None:
        studies = [compare_sheets(job.book, args.sheet, progress)]
    else:
        same = args.book.name == args.other.name
        labels = ("the first", "the second") if same else (args.book.name, args.other.name)
        studies = compare_books(job.book, FileBook.open(args.other), labels, args.sheet, progress)
    return _finish(args, job, [(study, None) for study in studies], progress)


def estimate(args: Namespace, progress: ProgressLine) -> int:
    """Fit figures to a sheet of history."""
    from gp_xl.jobs.studies import estimate_grid, history_sheet

    job = files.Job(args.book, destination(args))
    sheets = dict.fromkeys(history_sheet(job.book, sheet) for sheet in args.sheet or [None])
    return _finish(args, job, [(estimate_grid(job.book.grid(s), args.range), None) for s in sheets], progress)


def export(args: Namespace, progress: ProgressLine) -> int:
    """Save one priority's programme, and say what its optimum is."""
    from gp_xl.jobs.export import described, export_file

    written = export_file(args.book, args.out, args.sheet, args.priority, progress)
    progress.clear()
    warn(written.solution.model.warnings)
    print(f"Saved {args.out}. {described(written)}")
    return 1 if written.level is None else 0


def share(args: Namespace, progress: ProgressLine) -> int:
    """Save a copy for a colleague who has no add-in."""
    out = args.out or files.beside(args.book, "shared")
    frozen, warnings = files.share_file(args.book, out)
    warn(warnings)
    print(f"Saved {out}, with {plural(frozen, 'GP_ formula')} turned to values and no link to the add-in.")
    return 0


def new(args: Namespace, progress: ProgressLine) -> int:
    """Save an example or the starter."""
    path = save_example(args.example, args.file)
    print(f"Saved {path}")
    return 0


def addin(args: Namespace, progress: ProgressLine) -> int:
    """Build, install or remove the add-in."""
    from gp_xl.addin.setup import build, install

    if args.action == "build":
        build.save_addin(args.out, args.python or Path(sys.executable))
        print(f"Saved {args.out}")
    else:
        print("\n".join(install.install() if args.action == "install" else install.remove()))
    return 0


def doctor(args: Namespace, progress: ProgressLine) -> int:
    """Check the installation."""
    from gp_xl.addin.setup.doctor import examine

    return 0 if examine(print) else 1
