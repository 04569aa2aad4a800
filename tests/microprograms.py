"""Random machines, and random microprograms for them, on which engines must agree.

A program fills the registers with awkward numbers, runs its random words, and then folds every
register, exponent, bit and word of the store into X, so that a difference anywhere shows in
the result.
"""

from decimal import Decimal

from hypothesis import strategies as st

from decsim.machine.isa import OPERATIONS, SLOTS, STORE_OPERATIONS, Kind, Unit

REGISTERS = ["r1", "r2", "r3", "r4", "r5"]
EXPONENTS = ["r1.e", "r2.e", "r3.e", "i0", "i7"]
WRITABLE_BITS = ["r1.s", "r3.s", "sticky", "inexact", "underflow", "b0", "b7"]
BITS = [*WRITABLE_BITS, "carry", "zero", "spill", "normal", "less", "equal", "greater", "lost"]
TABLE = "0.999999999999999999999999999999999999999999999999, 9.5, -pi, 0, 0.0001, 1/7"


@st.composite
def machines(draw):
    digits, guard = draw(st.integers(7, 34)), draw(st.integers(2, 14))
    return {
        "digits": digits,
        "guard": guard,
        "summator_digits": draw(st.just("whole") | st.integers(1, digits + guard + 1)),
        "multiplier": draw(st.sampled_from(["shift-add", "digit", "signed", "array"])),
        "multiplier_clocks": draw(st.integers(1, 50)),
        "divider": draw(st.sampled_from(["digit", "microcode"])),
        "shifter": draw(st.sampled_from(["barrel", "serial"])),
        "store": draw(st.sampled_from([0, 1, 3, 64])),
    }


def arguments(random, digits):
    alphabet = random.choice(["0123456789", "09", "9", "05"])
    mantissa = "".join(random.choices(alphabet, k=digits))
    return Decimal(f"{random.choice('+-')}0.{mantissa}E{random.randint(-20, 20)}")


def program(random, machine, length=40, faulty=False):
    """Unless it is `faulty`, it branches only forwards, and so ends well."""
    lines = [f"load r{k}, table + {random.randrange(6)}" for k in (3, 4, 5)]
    lines += [f"save r{3 + k}, {k}" for k in range(min(machine["store"], 2))]
    for place in range(length):
        labels = [f"w{k}" for k in range(0 if faulty else place + 1, min(place + 4, length + 1))]
        lines.append(f"w{place}: {_word(random, machine, labels, faulty)}")
    if faulty and random.random() < 0.5:
        lines.append(f"w{length}: call w{random.randrange(length)} if {random.choice(BITS)}")
    else:
        lines += [f"w{length}:", *_fold(machine["store"]), "halt"]
    return "\n".join([*lines, f"table: .fixed {TABLE}"])


def _word(random, machine, labels, faulty):
    units = [u for u in Unit if u is not Unit.DIVIDER or machine["divider"] == "digit"]
    written, parts = set(), []
    for unit in random.sample(units, random.randint(1, 4)):
        choices = [op for op in OPERATIONS.values() if op.unit is unit]
        if not machine["store"]:
            choices = [op for op in choices if op.name not in STORE_OPERATIONS]
        if unit is Unit.SEQUENCER and not faulty:
            choices = [OPERATIONS["goto"]]
        operation = random.choice(choices)
        operands = {
            slot: _operand(random, slot, SLOTS[unit][slot], labels, faulty)
            for slot in operation.operands
        }
        if operation.name in STORE_OPERATIONS:
            operands["n"] = random.choice([*EXPONENTS, *map(str, _words(machine["store"]) * 2)])
        writes = {operands[slot].split(".")[0] for slot in "det" if slot in operands}
        if not writes & written:
            written |= writes
            when = f" if {operands.pop('when')}" if "when" in operands else ""
            parts.append(f"{operation.name} {', '.join(operands.values())}{when}")
    return " | ".join(parts)


def _operand(random, slot, kind, labels, faulty):
    pick = random.choice
    match kind:
        case Kind.REGISTER:
            return pick(REGISTERS if slot == "d" else [*REGISTERS, "r0"])
        case Kind.EXPONENT:
            return pick(EXPONENTS)
        case Kind.BIT:
            return (
                pick(WRITABLE_BITS) if slot == "t" else pick(["", "not "]) + pick([*BITS, "true"])
            )
        case Kind.SHORT:
            return pick(
                [pick(EXPONENTS), str(random.randint(-2, 12)), str(random.randint(-64, 63))]
            )
        case Kind.LONG:
            return pick([pick(EXPONENTS), str(random.randint(-9, 9)), "32767", "-32768"])
        case Kind.ADDRESS:
            return f"table + {pick(EXPONENTS if faulty and pick([0, 0, 1]) else range(6))}"
        case Kind.LABEL:
            return pick(labels)


def _words(store):
    """The words of the store that a program names. Its counters reach others, and beyond."""
    return sorted({0, 1, store - 1} & {*range(store)})


def _fold(store):
    """A bit that is clear costs a clock. They go first, before this code sets any of them."""
    lines = [f"goto skip_{k} if {bit}\nmove r6, r6\nskip_{k}:" for k, bit in enumerate(BITS)]
    lines += [f"eadd r1.e, r1.e, {exponent}" for exponent in EXPONENTS[1:]]
    lines += [f"add r1, r1, {register}" for register in REGISTERS[1:]]
    if store:
        lines += [
            f"eset i1, {store}\nfold: recall r6, i1",
            "add r1, r1, r6 | eadd r1.e, r1.e, r6.e | differ r1.s, r1.s, r6.s",
            "esub i1, i1, 1 | goto fold if not less",
        ]
    return lines
