"""What the scripts take from the checkout: its example specs and its program."""

import os
import subprocess
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
EXAMPLES = [ROOT / "spec.toml", *sorted((ROOT / "examples").glob("*.toml"))]


@cache
def spc_hdl() -> str:
    """The path or the command in SPC_HDL, or else a release build of this checkout."""
    if binary := os.environ.get("SPC_HDL"):
        return os.path.abspath(binary) if os.sep in binary else binary
    subprocess.run(["cargo", "build", "--release", "--locked", "--quiet"], cwd=ROOT, check=True)
    return str(ROOT / os.environ.get("CARGO_TARGET_DIR", "target") / "release/spc-hdl")
