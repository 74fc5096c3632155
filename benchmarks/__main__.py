"""Time gp_xl beside its peers, in one run, and check that they agree: `python run.py bench [NAME ...]`.

Each figure is a whole process, run by itself. It needs Linux or macOS, for the memory figures.
"""

from __future__ import annotations

import argparse
import json
import math
import os
import platform
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from importlib import metadata
from pathlib import Path
from typing import Any, NamedTuple

import gp_xl
from benchmarks import distribution, lot_sizing, tenfold, weekly
from benchmarks.plants import Row, write_orders, write_plant, write_transport
from gp_xl.analysis.solve import solve

ROOT = Path(__file__).parents[1]
TOOTHPASTE = ROOT / "workbooks" / "toothpaste.xlsx"
PEERS = {"highs": "plain PuLP, HiGHS", "cbc": "plain PuLP, CBC", "lexicographic": "HiGHS lexicographic"}


class Timed(NamedTuple):
    """One run of a process."""

    seconds: float
    megabytes: float
    #: What it printed, as JSON; None if it printed nothing.
    result: Any


def timed(*arguments: object, repeat: int = 1, root: Path = ROOT) -> Timed:
    """The median of some runs of Python."""
    runs = []
    for _ in range(repeat):
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                [sys.executable, *map(str, arguments)], cwd=root, stdout=output, stderr=subprocess.DEVNULL
            )
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode, seconds = status, time.perf_counter() - start
            output.seek(0)
            peak = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            runs.append(Timed(seconds, peak, json.loads(output.read() or "null")))
    return sorted(runs, key=lambda run: run.seconds)[repeat // 2]


class Bench:
    """Each public method but `ours` is a benchmark."""

    def __init__(self, folder: Path, book: Path | None, lots: Sequence[Path], earlier: Path | None, seed: int) -> None:
        self.folder, self.book, self.files, self.earlier = folder, book, lots, earlier
        self.seed = seed
        self.all_agree = True

    def ours(self, command: str, book: Path, *more: str, repeat: int = 1) -> Timed:
        """Run a gp-xl command. Its result is that of the first sheet."""
        run = timed("-m", "gp_xl", command, book, *more, "--json", "--out", self.folder / "out.xlsx", repeat=repeat)
        if run.result is None:
            sys.exit(f"gp-xl {command} {book} failed.")
        return run._replace(result=next(iter(run.result["sheets"].values())))

    def large(self) -> None:
        """A plant of 200 products, beside plain scripts."""
        book = self.book or write_plant(self.folder / "large.xlsx", 200)
        ours = self.ours("solve", book, repeat=3)
        levels = [level["achievement"] for level in ours.result["levels"]]
        _line("gp_xl", ours, levels)
        plain = []
        for method, label in PEERS.items():
            peer = timed("-m", "benchmarks.plain_pulp", book, method)
            if peer.result is None:
                print(f"  {label}: did not run")
                continue
            theirs = peer.result["levels"]
            same = len(theirs) == len(levels) and all(
                math.isclose(a, b, rel_tol=2e-3, abs_tol=1e-5) for a, b in zip(levels, theirs, strict=True)
            )
            self.all_agree &= same
            if method != "lexicographic":
                plain.append(peer.seconds)
            _line(label, peer, theirs, "" if same else "DISAGREES")
        _target("share of the faster plain script's time", ours.seconds / min(plain), 0.2)
        _target("memory, GB", ours.megabytes / 1024, 1)

    def small(self) -> None:
        """The toothpaste example, cold and warm."""
        imports = timed("-c", "import pulp, openpyxl", repeat=9)
        ours = self.ours("solve", TOOTHPASTE, repeat=9)
        print(f"  import pulp, openpyxl: {imports.seconds:.2f} s; gp-xl solve, both sheets: {ours.seconds:.2f} s")
        _target("times the import", ours.seconds / imports.seconds, 4)
        for sheet, seconds in timed("-m", "benchmarks.inside", "warm", TOOTHPASTE).result.items():
            _target(f"warm solve of {sheet}, ms", 1000 * statistics.median(seconds), 50)

    def sweep(self) -> None:
        """Fifty points, against one solve."""
        book = write_plant(self.folder / "small.xlsx", 20, 6)
        once = self.ours("solve", book, repeat=3)
        swept = self.ours("sweep", book, "--vary", "Service target=400:1380:20", repeat=3)
        print(f"  one solve: {once.seconds:.2f} s; {len(swept.result['sweep'])} points: {swept.seconds:.2f} s")
        _target("times one solve", swept.seconds / once.seconds, 10)

    def scale(self) -> None:
        """Ever larger plants, against HiGHS's own time."""
        runs = []
        for products in (200, 800, 2000):
            book = write_plant(self.folder / "scale.xlsx", products)
            runs.append(run := timed("-m", "benchmarks.inside", "split", book, self.folder / "out.xlsx"))
            inside = f"HiGHS {run.result['all']:.1f} s, {run.result['levels']:.1f} s of it for the levels"
            print(f"  {products} products: {run.seconds:.1f} s; {inside}; {run.megabytes:.0f} MB", flush=True)
        first, *_, last = (run.seconds - run.result["all"] for run in runs)
        _target("times the time outside the solver", last / first, 12)
        _target("times the memory, the solver's included", runs[-1].megabytes / runs[0].megabytes, 12)

    def setups(self) -> None:
        """600 setups in a minute, beside plain scripts."""
        book = write_plant(self.folder / "setups.xlsx", 50, setups=True, limit=60)
        ours = self.ours("solve", book)
        levels = ours.result["levels"]
        _line("gp_xl", ours, [level["achievement"] for level in levels], _gaps([level["gap"] for level in levels]))
        for method, label in PEERS.items():
            peer = timed("-m", "benchmarks.plain_pulp", book, method, 60)
            found = peer.result or {"levels": [], "gaps": []}
            _line(label, peer, found["levels"], _gaps(found["gaps"]))
        _target(f"seconds for a checked plan ({ours.result['status']})", ours.seconds, 60)

    def solver(self) -> None:
        """Large Excel Solver sheets."""
        for plants, depots in ((40, 50), (125, 160)):
            ours = self.ours("solve", write_transport(self.folder / "transport.xlsx", plants, depots))
            _line(f"{len(ours.result['products'])} variable cells", ours, [ours.result["objective"]])

    def orders(self) -> None:
        """A long list of orders."""
        ours = self.ours("solve", write_orders(self.folder / "orders.xlsx", 50_000))
        _line("50,000 order lines", ours, [ours.result["goals"]["Earnings"]["actual"]])

    def against(self) -> None:
        """Whether a change has slowed the large plants."""
        if self.earlier is None:
            print("  needs --earlier, a checkout to compare with")
            return
        for products, turns in ((200, 7), (800, 1), (2000, 1)):
            book = (self.book if products == 200 else None) or write_plant(self.folder / "plant.xlsx", products)
            arguments = ("-m", "gp_xl", "solve", book, "--json", "--out", self.folder / "out.xlsx")
            # In turns, so that a busy spell slows both.
            pairs = [[timed(*arguments, root=root) for root in (ROOT, self.earlier)] for _ in range(turns)]
            if any(run.result is None for pair in pairs for run in pair):
                sys.exit(f"gp-xl solve {book} failed.")
            ours, theirs = (statistics.median(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
            _target(f"{products} products, {ours:.1f} s against {theirs:.1f} s", ours / theirs, 1.1)

    def clash(self) -> None:
        """Finding why there is no plan, against finding a plan."""
        served: list[Row] = [["All served", "Shortfall", "at most", 0]]
        for products in (20, 200, 800, 2000):
            usual, none = (
                self.ours("solve", write_plant(self.folder / "plant.xlsx", products, limits=limits))
                for limits in (None, served)
            )
            label = f"{products} products, {none.result['status']} in {none.seconds:.1f} s, times a plan's time"
            _target(label, none.seconds / usual.seconds, 3)
        roomy = lot_sizing.read(lot_sizing.write_made_up(self.folder / "lots.txt", 1, 6, 10))
        usual, none = (
            self.ours("solve", lot_sizing.write_book(self.folder / "lots.xlsx", each, 300))
            for each in (roomy, roomy._replace(capacity=round(0.9 * roomy.capacity)))
        )
        _target(f"60 setups, {none.result['status']} in {none.seconds:.1f} s", none.seconds / usual.seconds, 3)

    def goals(self) -> None:
        """Many own optima, and many priorities."""

        def each(periods: int) -> Path:
            goal: Row = ["Earnings", "Profit", "maximise", None, 1, None, "each"]
            return write_plant(self.folder / "each.xlsx", 10, periods, goals=[goal])

        def ranked(count: int) -> Path:
            rows: list[Row] = [
                [f"G{n}", f"Item {n % 20 + 1}", "at least", 20 + 300 * n / count, n + 1] for n in range(count)
            ]
            return write_plant(self.folder / "ranked.xlsx", 20, 1, goals=rows)

        for label, write, size in (("periods, each maximised", each, 12), ("priorities", ranked, 50)):
            few, many = (self.ours("solve", write(count)).seconds for count in (size, 10 * size))
            _target(f"{10 * size} {label} ({many:.1f} s), times {size}", many / few, 12)

    def lots(self) -> None:
        """Lot sizing in 10 seconds, against plain PuLP in 60."""
        shares = []
        made_up = (
            lot_sizing.write_made_up(self.folder / f"made-up {seed}, {items} items.txt", seed, items)
            for seed, items in ((11, 10), (12, 10), (13, 10), (14, 10), (15, 20), (16, 30))
        )
        for path in self.files or made_up:
            ours = self.ours("solve", lot_sizing.write_book(self.folder / "lots.xlsx", lot_sizing.read(path), 10))
            cost = ours.result["goals"]["Low cost"]["actual"] if ours.result["goals"] else math.inf
            plain = timed("-m", "benchmarks.lot_sizing", path, 60).result
            theirs = f"{plain:,.0f}" if plain else "no plan"
            print(f"  {path.stem}: {cost:,.0f} in 10 s; plain PuLP {theirs} in 60 s", flush=True)
            shares += [cost / plain] if plain else []
        _target("mean share of plain PuLP's cost", statistics.mean(shares), 1)

    def weekly(self, families: bool = False) -> None:
        """A plant with setups, pallets and lead times: against plain PuLP in 60 seconds, and against the LP bound."""

        def earned(plant: weekly.Weekly, seconds: int) -> float:
            run = self.ours("solve", weekly.write_book(self.folder / "weekly.xlsx", plant, {"Time limit": seconds}))
            goals = run.result["goals"]
            profit: float = goals["Earnings"]["actual"] if goals and not goals["Service"]["actual"] else 0.0
            outcome = f"Profit {profit:,.0f}" if profit else "no plan that serves all demand"
            gap = _gaps([run.result["gap"]])
            print(f"  limit {seconds} s: {outcome} in {run.seconds:.1f} s, {run.result['status']} {gap}", flush=True)
            return profit

        for products, weeks in ((4, 6), (24, 13), (120, 13)):
            plant = weekly.made_up(products, weeks, self.seed, families)
            bound = weekly.plain(plant, 600, whole=False) or math.nan
            peer = timed("-m", "benchmarks.weekly", products, weeks, self.seed, int(families), 60)
            theirs = f"{peer.result:,.0f}" if peer.result else "no plan"
            print(f"  {products} x {weeks}: LP bound {bound:,.0f}; plain PuLP {theirs} in {peer.seconds:.1f} s")
            profit = earned(plant, 60 if products == 4 else 10)
            if products == 24:
                _target("plain PuLP's Profit as a share of ours", (peer.result or 0.0) / (profit or math.nan), 1)
            if products == 120:
                _target("share of the LP bound not earned in 10 s", 1 - profit / bound, 0.05)
                _target("share of the LP bound not earned in 60 s", 1 - earned(plant, 60) / bound, 0.025)

    def families(self) -> None:
        """The same, with a setup that four products share."""
        self.weekly(families=True)

    def agreed(self) -> None:
        """Planning again after demand has moved, with the last plan as the Agreed plan and without."""
        for products in (24, 120):
            plant = weekly.made_up(products, 13, self.seed)
            book = weekly.write_book(self.folder / "weekly.xlsx", plant, {"Time limit": 120, "Good enough": 0.01})
            last = solve(gp_xl.load(book), explained=False).quantities
            assert last is not None
            for label, more in (("afresh", []), ("from the Agreed plan", [weekly.agreed_table(last.made)])):
                settings = {"Time limit": 120, "Good enough": 0.01}
                run = self.ours("solve", weekly.write_book(book, weekly.revised(plant), settings, more))
                profit = run.result["goals"]["Earnings"]["actual"]
                gap = _gaps([run.result["gap"]])
                print(f"  {products} x 13 {label}: {run.seconds:.1f} s, Profit {profit:,.0f}, {gap}", flush=True)

    def tenfold(self) -> None:
        """Ten times the weeks and order lines; and ten times the products and lines of their bill of materials."""
        for label, write, size in (
            ("weeks", tenfold.write_long_horizon, 52),
            ("products", tenfold.write_wide_bom, 200),
        ):
            few = self.ours("solve", write(self.folder / "few.xlsx", size), repeat=3).seconds
            many = self.ours("solve", write(self.folder / "many.xlsx", 10 * size)).seconds
            _target(f"{10 * size} {label} ({many:.1f} s), times {size} ({few:.1f} s)", many / few, 12)

    def depots(self) -> None:
        """A firm with depots and lanes, beside a plain script."""
        book = distribution.write_network(self.folder / "depots.xlsx")
        ours, peer = self.ours("solve", book), timed("-m", "benchmarks.distribution", book)
        (goal,) = ours.result["goals"].values()
        same = peer.result is not None and math.isclose(goal["actual"], peer.result, rel_tol=1e-6)
        self.all_agree &= same
        _line("gp_xl", ours, [goal["actual"]])
        _line(PEERS["highs"], peer, [] if peer.result is None else [peer.result], "" if same else "DISAGREES")
        _target("share of the plain script's time", ours.seconds / peer.seconds, 0.25)
        _target("memory, GB", ours.megabytes / 1024, 2)

    def quick(self) -> None:
        """Small plants with whole numbers, against another checkout."""
        if self.earlier is None:
            print("  needs --earlier, a checkout to compare with")
            return
        small = weekly.write_book(self.folder / "4 x 6.xlsx", weekly.made_up(4, 6, self.seed), {"Time limit": 60})
        examples = [self.earlier / "workbooks" / f"{name}.xlsx" for name in ("seasonal", "workforce")]
        for book in (small, *examples):
            arguments = ("-m", "gp_xl", "solve", book, "--json", "--out", self.folder / "out.xlsx")
            pairs = [[timed(*arguments, root=root) for root in (ROOT, self.earlier)] for _ in range(3)]
            ours, theirs = (statistics.median(run.seconds for run in runs) for runs in zip(*pairs, strict=True))
            found, expected = (_achievements(run.result) for run in pairs[0])
            same = all(math.isclose(a, b, abs_tol=1e-6) for a, b in zip(found, expected, strict=True))
            self.all_agree &= same
            label = f"{book.stem}, {ours:.1f} s against {theirs:.1f} s{'' if same else ', DISAGREES'}"
            _target(label, ours / theirs, 0.4)


def _achievements(result: Any) -> list[float]:
    """Those of every sheet."""
    return [level["achievement"] for sheet in result["sheets"].values() for level in sheet["levels"]]


def _line(label: str, run: Timed, levels: Sequence[float], more: str = "") -> None:
    """Print one run and its achievements."""
    figures = ", ".join(f"{level:.6g}" for level in levels) or "no plan"
    print(f"  {label:<22}{run.seconds:7.1f} s {run.megabytes:5.0f} MB  {figures}  {more}", flush=True)


def _gaps(gaps: Sequence[float | None]) -> str:
    """In words; nothing if there are none."""
    return "gaps " + ", ".join(f"{gap:.1%}" for gap in gaps if gap is not None) if any(gaps) else ""


def _target(label: str, value: float, most: float) -> None:
    """Print a figure, and whether it is within its target."""
    print(f"  {label}: {value:.4g} (target {most:g}: {'met' if value <= most else 'MISSED'})", flush=True)


def main() -> int:
    """The exit status is 1 if a peer disagrees."""
    names = [name for name in vars(Bench) if not name.startswith("_") and name != "ours"]
    parser = argparse.ArgumentParser(prog="bench", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"any of {', '.join(names)}; default: all")
    parser.add_argument(
        "--book", type=Path, help="for `large` and `against`: a workbook laid out like the generated ones"
    )
    parser.add_argument("--lots", type=Path, nargs="+", default=[], help="for `lots`: files in Trigeiro's layout")
    parser.add_argument("--earlier", type=Path, help="for `against` and `quick`: another checkout")
    parser.add_argument("--seed", type=int, default=1, help="for the weekly plants")
    args = parser.parse_args()
    if unknown := set(args.names) - set(names):
        parser.error(f"there is no benchmark called {unknown.pop()}")
    versions = ", ".join(f"{name} {metadata.version(name)}" for name in ("pulp", "highspy"))
    print(f"{platform.system()}, {os.cpu_count()} cores, Python {platform.python_version()}, {versions}")
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(
            Path(folder),
            args.book and args.book.resolve(),
            [path.resolve() for path in args.lots],
            args.earlier,
            args.seed,
        )
        for name in args.names or names:
            print(name, flush=True)
            run: Callable[[], None] = getattr(bench, name)
            run()
    return int(not bench.all_agree)


if __name__ == "__main__":
    sys.exit(main())
