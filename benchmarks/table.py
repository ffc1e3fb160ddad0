"""The time that `diffusivity --table` takes for 10 000 different spheres, with and without gravity.

    python benchmarks/table.py

Each time is the CPU time of a whole process. The peer only reads the same cells, with the parser of Pint.
"""

import os
import random
import subprocess
import sys
import tempfile
from pathlib import Path

ROWS = 10_000
OPTIONS = ["--fluid-density=998kg/m3", "--viscosity=1cP", "--cell-size=4cm", "--temperature=20C"]
PEER = """
import csv, sys, pint
units = pint.UnitRegistry()
for row in list(csv.reader(open(sys.argv[1])))[1:]:
    [units(cell).to_base_units() for cell in row]
"""


def seconds(*words):
    before = os.times()
    subprocess.run([sys.executable, *words], check=True, capture_output=True)
    after = os.times()
    return after.children_user + after.children_system - before.children_user - before.children_system


def main():
    chosen = random.Random(0)
    rows = (
        f"{10 ** chosen.uniform(-1, 2):.4g} um,{chosen.uniform(0, 3):.3f} g/cm^3,{chosen.uniform(0.1, 10):.3f} cm/s\n"
        for _ in range(ROWS)
    )
    with tempfile.TemporaryDirectory() as folder:
        (file := Path(folder, "spheres.csv")).write_text("radius,particle density,speed\n" + "".join(rows))
        print(f"peer: {(peer := seconds('-c', PEER, file)):.1f} s")
        for gravity in ([], ["--plane=vertical"]):
            taken = seconds("-m", "numerics", "diffusivity", "--table", file, *OPTIONS, *gravity)
            print(f"{' '.join(gravity) or 'no gravity'}: {taken:.1f} s, {taken / peer:.2f} of the peer's")


if __name__ == "__main__":
    main()
