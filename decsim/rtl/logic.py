"""The logic unit, in one clock.

p, q ──▶ one gate ──▶ t
"""

from __future__ import annotations

from amaranth import Module

from decsim.machine.image import Image
from decsim.machine.isa import Unit
from decsim.rtl.decoder import DecodedUnit
from decsim.rtl.gates import one_of


class Logic(DecodedUnit):
    def __init__(self, image: Image) -> None:
        super().__init__(image, Unit.LOGIC)

    def elaborate(self, platform: object) -> Module:
        m, p, q = Module(), self.p, self.q
        gates = {"set": p, "both": p & q, "either": p | q, "differ": p ^ q}
        m.d.comb += [
            self.t.data.eq(one_of((self.does(name), gate) for name, gate in gates.items())),
            self.t.enable.eq(self.named),
        ]
        return m
