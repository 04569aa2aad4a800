"""The adders of the `array` multiplier, which have no clock.

    a ──▶ eight adders ──▶ 1·a … 9·a ──┬─────────────┬── …
                                       ▼             ▼
    register: high │ low ───────────▶ row ────────▶ row ── …
                                       └▶ after[0]   └▶ after[1]

A row adds to high the multiple that low's last tetrad picks, and shifts both a tetrad right.
There are `array_rows` of them: the fewer clocks a product may take, the larger the array.
"""

from dataclasses import replace

from amaranth import Cat, Module, Value
from amaranth.lib import wiring
from amaranth.lib.wiring import In, Out

from decsim.machine.description import Description
from decsim.rtl.units.adder import Adder
from decsim.rtl.units.gates import one_of


class AdderArray(wiring.Component):
    def __init__(self, machine: Description) -> None:
        self.machine = replace(machine, summator_digits=None)  # its adders are always whole
        bits = 4 * (machine.length + machine.width)
        after = Out(bits).array(machine.array_rows)
        super().__init__({"a": In(4 * machine.width), "register": In(bits), "after": after})

    def elaborate(self, platform: object) -> Module:
        m, multiples, register = Module(), {1: self.a}, self.register
        for k in range(2, 10):
            multiples[k] = self._sum(m, f"times_{k}", multiples[k // 2], multiples[k - k // 2])
        for row, after in enumerate(self.after):
            low, high = register[: len(self.a)], register[len(self.a) :]
            multiple = one_of((low[:4] == k, value) for k, value in multiples.items())
            m.d.comb += after.eq(Cat(low[4:], self._sum(m, f"row_{row}", high, multiple)))
            register = after
        return m

    def _sum(self, m: Module, name: str, a: Value, b: Value) -> Value:
        m.submodules[name] = adder = Adder(self.machine)
        m.d.comb += [adder.a.eq(a), adder.b.eq(b)]
        return adder.total
