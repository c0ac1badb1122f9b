"""Runs the formal proofs of docs/verification.md.

Exit status: 0 if all hold, 1 if a property fails or a seeded fault goes unnoticed, 2 if a proof
could not be run.
"""

import argparse
import json
import os
import resource
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from design import HERE, Design, Trouble
from plan import LONG, SHORT, Case
from solvers import solve

TOOLS = {
    "yosys": "yosys",
    "yosys-abc": "yosys",
    "yosys-smtbmc": "yosys",
    "z3": "z3",
    "iverilog": "iverilog",
}


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/prove", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help="only the cases that start so")
    parser.add_argument("--full", action="store_true", help="add the long proofs")
    parser.add_argument("--list", action="store_true", help="show the cases, and run none")
    parser.add_argument("--binary", help="the spc-hdl to use (default: build this checkout's)")
    parser.add_argument("--timeout", type=int, default=1800, help="seconds for one run of a tool")
    return parser.parse_args()


def chosen(names: list[str], full: bool) -> list[Case]:
    cases = SHORT + LONG if full else SHORT
    for name in names:
        if not any(case.name.startswith(name) for case in cases):
            raise Trouble(f"no case starts with {name!r}; see --list, and --full for the long ones")
    return [case for case in cases if case.name.startswith(tuple(names) or "")]


def generator(given: str | None) -> str:
    if given:
        if not (found := shutil.which(given)):
            raise Trouble(f"{given} is not a program; mend --binary or SPC_HDL")
        return str(Path(found).resolve())
    if not shutil.which("cargo"):
        raise Trouble("cargo is missing; install Rust, or name a built spc-hdl with --binary")
    build = ["cargo", "build", "--locked", "--message-format=json-render-diagnostics"]
    done = subprocess.run(build, cwd=HERE, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode != 0:
        raise Trouble("the generator does not build")
    built = (json.loads(line).get("executable") for line in done.stdout.splitlines())
    return str(next(filter(None, built)))


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def passes(case: Case, design: Design) -> bool:
    if missing := set(case.cells.split()) - design.cells():
        raise Trouble(f"the core has no {', '.join(sorted(missing))}; mend its spec in plan.py")
    if case.fault:
        design.seed(case.fault)
    passed, before = True, cpu_seconds()
    for verdict in solve(design, case.checks):
        good = verdict.holds == (case.fault is None)
        passed &= good
        now = cpu_seconds()
        columns = f"{case.name:24} {verdict.check!s:17} {verdict.how:33} {now - before:6.1f} s"
        print("ok  " if good else "FAIL", columns, flush=True)
        before = now
    return passed


def main() -> int:
    args = arguments()
    cases = chosen(args.names, args.full)
    if args.list:
        for case in cases:
            print(f"{case.name}: {case.role} of {'; '.join(case.spec.splitlines())}")
            print("   ", ", ".join(map(str, case.checks)))
        return 0
    for tool, package in TOOLS.items():
        if not shutil.which(tool):
            raise Trouble(f"{tool} is missing; run scripts/setup, or install Debian's {package}")
    binary, start = generator(args.binary or os.environ.get("SPC_HDL")), cpu_seconds()
    status = 0
    for case in cases:
        with tempfile.TemporaryDirectory() as scratch:
            folder = Path(scratch) / case.name
            try:
                if passes(case, Design(binary, folder, case.spec, case.role, args.timeout)):
                    continue
                status = max(status, 1)
            except Trouble as trouble:
                print(f"error: {case.name}: {trouble}", file=sys.stderr)
                status = 2
            kept = shutil.move(folder, tempfile.mkdtemp(prefix="spc-hdl-proof-"))
            print(f"The files of {case.name} are in {kept}", file=sys.stderr)
    outcome = "All passed" if status == 0 else "Not all passed"
    print(f"{outcome}: {len(cases)} case(s) in {cpu_seconds() - start:.0f} s of CPU time.")
    return status


if __name__ == "__main__":
    try:
        sys.exit(main())
    except Trouble as trouble:
        print(f"error: {trouble}", file=sys.stderr)
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
