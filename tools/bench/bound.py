"""How long `decsim bound` takes on each whole firmware, and how close its bounds are.

    python tools/bench/bound.py [FIRMWARE...]

The time is also given as a ratio to that of assembling the firmware.
"""

import sys
from time import process_time

from ratios import record_time

import decsim
from decsim.asm.sources import shipped_firmwares
from decsim.views.document import table


def measured(firmware: str) -> list[str]:
    start = process_time()
    computer = decsim.Computer(firmware=firmware)
    assembled = process_time()
    rows = decsim.bound(computer).rows
    seconds = process_time() - assembled
    record_time(firmware, seconds)
    ratio, widest = max((row.bound / row.slowest, row.function) for row in rows)
    times = f"{seconds:.1f}", f"{seconds / (assembled - start):,.0f}"
    return [firmware, str(len(rows)), *times, f"{ratio:.2f}", widest]


if __name__ == "__main__":
    headings = ["firmware", "functions", "seconds", "÷ assembly", "widest ratio", "of"]
    print(table(headings, map(measured, sys.argv[1:] or shipped_firmwares()), left=(0, 5)))
