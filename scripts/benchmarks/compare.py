"""Runs egflow and its peers in turn, as whole processes, and prints Markdown tables."""
import argparse
import dataclasses
import os
import pathlib
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time

HERE = pathlib.Path(__file__).resolve().parent
BUILD = HERE.parents[1] / "build"
EGFLOW = BUILD / "egflow"
DOLFINX = pathlib.Path(os.environ.get("DOLFINX_PREFIX", BUILD / "dolfinx")) / "bin"


@dataclasses.dataclass
class Way:
    """One way to run a case. With no thread count, the program chooses."""
    command: list
    ranks: int = 1
    threads: int = None
    settings: str = ""
    programs: pathlib.Path = None  # a folder to put first in the PATH

    def __str__(self):
        if self.threads is None:
            return self.settings
        if self.ranks > 1:
            return f"{self.settings}, {self.ranks} ranks"
        return f"{self.settings}, {self.threads} thread{'s' * (self.threads > 1)}"


def read_figures(output):
    """Names and figures in turn, from "unknowns" on; or the report of cylinder_pulse.lua."""
    if "unknowns" not in output:
        figures = re.findall(r"largest (\w+) +(\S+)", output)
        figures += [("divergence_l2", re.search(r"div U below (\S+)", output)[1])]
        return {name: float(figure) for name, figure in figures}
    words = output[output.find("unknowns"):].split()
    return dict(zip(words[::2], map(float, words[1::2])))


def run_once(way):
    """The figures that it prints, its wall time, and its ranks' peak memory: sum and greatest."""
    environment = dict(os.environ, PYTHONHASHSEED="0")
    if os.geteuid() == 0:
        environment.update(OMPI_ALLOW_RUN_AS_ROOT="1", OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1")
    if way.programs:
        environment["PATH"] = f"{way.programs}:{environment['PATH']}"
    for name in "OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS":
        environment.pop(name, None)
        if way.threads:
            environment[name] = str(way.threads)
    with tempfile.NamedTemporaryFile("r") as peaks:
        command = ["mpirun", "-np", way.ranks] if way.ranks > 1 else []
        command += ["/usr/bin/time", "--append", "--output", peaks.name, "--format", "%M"]
        command += way.command
        start = time.perf_counter()
        process = subprocess.run([str(word) for word in command], env=environment, text=True,
                                 stdin=subprocess.DEVNULL, capture_output=True, check=False)
        seconds = time.perf_counter() - start
        if process.returncode:
            sys.exit(f"{' '.join(map(str, way.command))} failed:\n{process.stdout}{process.stderr}")
        megabytes = [int(word) * 1024 / 1e6 for word in peaks.read().split()]
    return dict(read_figures(process.stdout), seconds=seconds, megabytes=sum(megabytes),
                rank_megabytes=max(megabytes))


def quickest(runs):
    """Other work on the machine only ever adds time, so the quickest run is the truest."""
    return min(runs, key=lambda run: run["seconds"])


def measure_in_turn(entrants, repeats):
    """Gives each entrant's fastest way, and its figures. Turns spread noise evenly."""
    best = []
    for ways in entrants:
        for way in ways:
            if way.programs and way.ranks == way.threads == 1:
                run_once(way)  # DOLFINx compiles its forms, which is not to be timed
        best.append(min(((way, run_once(way)) for way in ways), key=lambda run: run[1]["seconds"]))
    for _ in range(repeats - 1):
        best = [(way, quickest([figures, run_once(way)])) for way, figures in best]
    return best


def measure(ways, repeats):
    return measure_in_turn([ways], repeats)[0]


def egflow(name, n, steps, viscosity, order=1):
    command = [EGFLOW, HERE / "case.lua", name, n, steps, viscosity, order]
    return [Way(command, settings=f"order {order}, n = {n}")]


def egflow_pulse():
    return [Way([EGFLOW, HERE.parents[1] / "examples/cylinder_pulse.lua"], settings="order 2")]


def in_dolfinx(script, settings, *words, threads=(1,)):
    if not (DOLFINX / "python").exists():
        return []
    command = [DOLFINX / "python", HERE / "peers" / script, *words]
    return [Way(command, ranks, count, settings, DOLFINX)
            for ranks, count in [(1, count) for count in threads] + [(2, 1)]]


def dolfinx(name, sizes, steps, viscosity):
    """`sizes` gives, for each degree of the velocity, the least n that reaches the error."""
    return [way for degree, n in sizes.items()
            for way in in_dolfinx("taylor_hood.py", f"P{degree}/P{degree - 1}, n = {n}", name, n,
                                  steps, viscosity, degree, threads=(1, 2))]


def dolfinx_pulse():
    return in_dolfinx("pulse.py", "P2/P1", 0.025, 0.008)


def freefem(n, steps, viscosity):
    if not shutil.which("FreeFem++"):
        return []
    command = ["FreeFem++", "-nw", "-v", 0, HERE / "peers/vortex.edp", n, steps, viscosity]
    return [Way(command, 1, threads, f"P2/P1, n = {n}") for threads in (1, 2)]


def row(*cells):
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(title, *columns):
    print(f"\n{title}\n")
    row(*columns)
    print("|---" * len(columns) + "|")


# The first entry of each is what the others are compared with.
CONTESTS = {
    "vortex, μ = 1, 64 steps, to an error of 2e-5": {
        "egflow": egflow("vortex", 37, 64, 1, 2),
        "DOLFINx": dolfinx("vortex", {2: 28, 3: 9}, 64, 1),
        "FreeFEM": freefem(28, 64, 1)},
    "vortex, μ = 1e-6, 64 steps, to an error of 2.5e-4": {
        "egflow": egflow("vortex", 16, 64, 1e-6, 2),
        "DOLFINx": dolfinx("vortex", {2: 128, 3: 66}, 64, 1e-6),
        "FreeFEM": freefem(128, 64, 1e-6)},
    "cylinder 2D-3, meshing included": {"egflow": egflow_pulse(), "DOLFINx": dolfinx_pulse()},
    "vortex, n = 128, μ = 1e-6, 128 steps": {
        "egflow": egflow("vortex", 128, 128, 1e-6),
        "DOLFINx": dolfinx("vortex", {2: 128}, 128, 1e-6)},
    "obstacle, h = 1/16, μ = 1e-3, 12 steps": {
        "egflow": egflow("obstacle", 16, 12, 1e-3),
        "DOLFINx": dolfinx("obstacle", {2: 16}, 12, 1e-3)},
}


def error_of(figures):
    if "drag" in figures:
        return (f"drag {100 * (figures['drag'] / 2.950921575 - 1):+.2f}%, "
                f"lift {100 * (figures['lift'] / 0.47795 - 1):+.1f}%")
    return f"{figures['velocity_l2']:.2e}" if "velocity_l2" in figures else ""


def peers(repeats):
    heading("Beside the peers", "case", "program", "seconds", "MB", "error", "‖div U‖",
            "time / egflow's")
    for title, entries in CONTESTS.items():
        present = {name: ways for name, ways in entries.items() if ways}
        ours = None
        for name, (way, got) in zip(present, measure_in_turn(present.values(), repeats)):
            row("" if ours else title, f"{name}, {way}", f"{got['seconds']:.3g}",
                f"{got['megabytes']:,.0f}", error_of(got),
                f"{got['divergence_l2']:.0e}" if "divergence_l2" in got else "",
                f"{got['seconds'] / ours['seconds']:.1f}" if ours else "")
            ours = ours or got
        for name in entries.keys() - present.keys():
            row("", f"{name} is missing: use --install", *[""] * 5)


def start(repeats):
    times = []
    for _ in range(20 * repeats):
        began = time.perf_counter()
        subprocess.run([EGFLOW, "-e", "print(1)"], stdout=subprocess.DEVNULL, check=True)
        times.append(time.perf_counter() - began)
    print(f"\nStart, print(1) and exit: {1e3 * statistics.median(times):.1f} ms")


def growth(repeats):
    bandwidth = float(subprocess.check_output([BUILD / "bandwidth"]))
    heading(f"Growth; memory is read at {bandwidth / 1e9:.1f} GB/s", "case", "unknowns",
            "factor entries", "seconds", "MB", "ordering (s)", "factor (s)", "step (ms)",
            "iterations a step", "step / streaming", "‖div U‖")
    cases = [(f"vortex, n = {n}", "vortex", n, 64, 1e-6) for n in (64, 128, 256, 512, 1024)]
    cases += [(f"vortex, order 2, n = {n}", "vortex", n, 64, 1e-6, 2) for n in (64, 256)]
    cases += [("obstacle, h = 1/16", "obstacle", 16, 12, 1e-3)]
    for name, *case in cases:
        _, got = measure(egflow(*case), 1 if case[1] >= 512 else repeats)
        streaming = 2 * 8 * got["factor_entries"] / bandwidth
        row(name, f"{got['unknowns']:,.0f}", f"{got['factor_entries'] / 1e6:.1f} M",
            f"{got['seconds']:.2f}", f"{got['megabytes']:.0f}",
            f"{got['ordering_seconds']:.2f}", f"{got['factor_seconds']:.2f}",
            f"{1e3 * got['step_seconds']:.1f}", f"{got['iterations_a_step']:.2f}",
            f"{got['step_seconds'] / streaming:.1f}", f"{got['divergence_l2']:.0e}")


def sweep(_):
    print(flush=True)
    subprocess.run([EGFLOW, HERE / "sweep.lua"], check=True)


def features(_):
    print("\nA step at order 2, on 8,192 triangles\n", flush=True)
    subprocess.run([EGFLOW, HERE / "features.lua"], check=True)


def scalar(_):
    print("\nWhat a passive scalar adds to a Navier–Stokes step\n", flush=True)
    subprocess.run([EGFLOW, HERE / "passive_scalar.lua"], check=True)


def by_multigrid(name, n, order, viscosity=1, solver="multigrid"):
    command = [EGFLOW, HERE / "multigrid.lua", name, n, order, viscosity, solver]
    return [Way(command, settings=f"order {order}, n = {n}")]


def multigrid_table(title, cases, repeats):
    heading(title, "case", "solver", "cells", "iterations", "seconds", "MB", "µs a cell",
            "kB a cell", "‖div U‖")
    for name, n, order, viscosity, solver in cases:
        way, got = measure(by_multigrid(name, n, order, viscosity, solver), repeats)
        row(f"{name}, {way}", solver, f"{got['cells']:,.0f}", f"{got['iterations']:.0f}",
            f"{got['seconds']:.1f}", f"{got['megabytes']:.0f}",
            f"{1e6 * got['seconds'] / got['cells']:.0f}",
            f"{1e3 * got['megabytes'] / got['cells']:.1f}", f"{got['divergence_l2']:.0e}")


def multigrid(repeats):
    ducts = [("duct", n, order, 1, "multigrid") for n, order in ((4, 1), (10, 1), (4, 2), (10, 2))]
    multigrid_table("Multigrid: steady Stokes in a bent duct", ducts, repeats)
    multigrid_table("Multigrid: the obstacle, 12 steps", [("obstacle", 32, 1, 1e-3, "multigrid")], 1)
    heading("Multigrid: the steady cube, to an error of 1e-3", "μ", "program", "settings", "error",
            "seconds", "MB")
    for viscosity, peer_n in (0.01, 28), (1, 10):
        entrants = {"egflow": by_multigrid("cube", 12, 2, viscosity),
                    "DOLFINx": in_dolfinx("cube.py", f"P2/P1, n = {peer_n}", peer_n, viscosity)}
        present = {program: ways for program, ways in entrants.items() if ways}
        for program, (way, got) in zip(present, measure_in_turn(present.values(), repeats)):
            row(viscosity, program, way, f"{got['velocity_l2']:.2e}", f"{got['seconds']:.2f}",
                f"{got['megabytes']:.0f}")


def ranks(repeats):
    if not (BUILD / "egflow-mpi").exists():
        print("\negflow-mpi is missing: see docs/mpi.md")
        return
    heading("egflow-mpi, one thread to a rank", "case", "solver", "ranks", "iterations", "seconds",
            "MB on the largest rank", "speed-up", "memory / one rank's")
    cases = [("duct", 20, 1, 1, "multigrid"), ("duct", 12, 2, 1, "multigrid"),
             ("obstacle", 32, 1, 1e-3, "multigrid"), ("obstacle", 16, 1, 1e-3, "mumps"),
             ("obstacle", 16, 1, 1e-3, "out_of_core")]
    for case in cases:
        command, alone = [BUILD / "egflow-mpi", HERE / "multigrid.lua", *case], None
        for way, got in measure_in_turn([[Way(command, count, 1)] for count in (1, 2)], repeats):
            title = f"{case[0]}, order {case[2]}, {got['cells']:,.0f} cells"
            row(*(("", "") if alone else (title, case[4])), way.ranks, f"{got['iterations']:.0f}",
                f"{got['seconds']:.1f}", f"{got['rank_megabytes']:.0f}",
                f"{alone['seconds'] / got['seconds']:.2f}" if alone else "",
                f"{got['rank_megabytes'] / alone['rank_megabytes']:.0%}" if alone else "")
            alone = got


def large(_):
    cases = [("duct", n, 1, 1, "multigrid") for n in (11, 22, 36)]
    cases += [("duct", 23, 2, 1, "multigrid"), ("obstacle", 32, 1, 1e-3, "sparse"),
              ("obstacle", 64, 1, 1e-3, "multigrid")]
    multigrid_table("Multigrid on large meshes", cases, 1)


def main():
    parts = {part.__name__: part
             for part in (peers, start, growth, features, scalar, sweep, multigrid, ranks, large)}
    parser = argparse.ArgumentParser(prog="scripts/bench", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"{', '.join(parts)}; all but large by default")
    parser.add_argument("--repeats", type=int, default=3, help="runs, of which the quickest counts")
    parser.add_argument("--install", action="store_true", help="install DOLFINx and FreeFEM first")
    arguments = parser.parse_args()
    if not set(arguments.parts) <= set(parts) or arguments.repeats < 1:
        parser.error(f"the parts are {', '.join(parts)}, and there is at least one repeat")
    for name in arguments.parts or [name for name in parts if name != "large"]:
        parts[name](arguments.repeats)


if __name__ == "__main__":
    main()
