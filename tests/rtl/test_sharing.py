"""Ports of the register file that serve several units."""

from amaranth import Fragment
from machines import bare

from decsim.rtl.registers import mantissa_ports
from decsim.rtl.twin import Twin


def shared(body, writing):
    twin = Twin(bare(body).image)
    Fragment.get(twin, None)  # Amaranth warns of hardware that is never elaborated
    ports = mantissa_ports(twin.units.values(), writing)
    return [
        ({f"{unit.unit}.{slot}" for unit, slot in port.slots}, port.registers)
        for port in ports
        if len(port.slots) > 1
    ]


APART = "move r3, r1\nmove r4, r2\nshl r3, r1, 1\nshl r4, r2, 1\nshl r5, r5, 1\n"


def test_units_that_never_meet_in_a_word_share_a_selector_and_a_bus():
    assert shared(APART + "return", writing=False) == [({"shifter.a", "bus.a"}, {1, 2, 5})]
    assert shared(APART + "return", writing=True) == [({"shifter.d", "bus.d"}, {3, 4, 5})]


def test_one_word_that_names_both_keeps_them_apart():
    body = APART + "move r3, r1 | shl r4, r2, 1 | return"
    assert shared(body, writing=False) == shared(body, writing=True) == []
