"""A stand-in for your simulator: the steady temperatures along a tapered cooling fin of aluminium.

It reads fin.in in its working folder and writes fin.out there. It takes seconds, and gives up on stubby fins.
"""

import sys
from pathlib import Path

CONDUCTIVITY = 200  # W/(m K)
TRANSFER = 25  # To the air, in W/(m² K).
DENSITY = 2700  # kg/m³
WIDTH = 0.05  # m
POWER = 8  # Into the base, in W.


def rises(length, base, tip, cells):
    """Of each cell above the air, by Gauss-Seidel sweeps."""
    step = length / cells
    thicknesses = [base + (tip - base) * face / cells for face in range(1, cells)]
    links = [0, *(CONDUCTIVITY * WIDTH * thickness / step for thickness in thicknesses), 0]
    loss = 2 * TRANSFER * WIDTH * step
    rise = [0.0] * (cells + 1)
    for _ in range(60 * cells**2):
        inflow = POWER
        for cell in range(cells):
            onward = links[cell + 1]
            rise[cell] = (inflow + onward * rise[cell + 1]) / (links[cell] + onward + loss)
            inflow = onward * rise[cell]
        if abs(loss * sum(rise) / POWER - 1) < 1e-6:
            return rise[:cells]
    sys.exit("no convergence")


def main():
    given = dict(line.split() for line in Path("fin.in").read_text().splitlines())
    length, base, tip = (float(given[name]) / 1000 for name in ("length", "base", "tip"))
    rise = rises(length, base, tip, int(given["cells"]))
    grams = 1000 * DENSITY * WIDTH * length * (base + tip) / 2
    Path("fin.out").write_text(f"grams {grams}\nbase_rise {rise[0]}\ntip_rise {rise[-1]}\n")


if __name__ == "__main__":
    main()
