"""The profiler reads what a firmware declares: its routines' roles, and its entries' intervals."""

from decimal import Decimal

import pytest
from machines import bare, computer

from decsim import Computer
from decsim.lab.profile import Phase, count_cycles, profile
from decsim.lab.profile.rom_use import rom_use
from decsim.lab.sampling import Sampling

# Each word takes one clock, and no two routines have the same number of words.
PROGRAM = """\
        call    {block}
        call    {addition}
        goto    {rounding}
{block}: call   {addition}
        call    {division}
        call    {division}
        call    {square_root}
        return
{addition}: return
{division}: move r3, r1
        return
{square_root}: move r3, r1
        move    r3, r1
        return
{rounding}: move r3, r1
        move    r3, r1
        move    r3, r1
        return
"""
FIRST_RELEASE = {
    "block": "block",
    "rounding": "round",
    "addition": "f_add",
    "division": "f_div",
    "square_root": "f_sqrt",
}
RENAMED = {role: f"my_{role}" for role in FIRST_RELEASE}


def declarations(labels):
    return "".join(f".role {role} = {label}\n" for role, label in labels.items())


def counts_of(source):
    return count_cycles(bare(source), "f", [(1, 1)])


@pytest.mark.parametrize(
    "source",
    [
        PROGRAM.format(**RENAMED) + declarations(RENAMED),
        PROGRAM.format(**FIRST_RELEASE),
        PROGRAM.format(**FIRST_RELEASE | {"block": "kernel_f"}),
    ],
    ids=["declared", "first release", "first release with a kernel"],
)
def test_roles_decide_the_phases_the_operations_and_the_blocks_words(source):
    counts = counts_of(source)
    assert [part.clocks for part in counts.by_phase().values()] == [1, 13, 3, 0, 4]
    assert list(counts.operations().values()) == [0, 2, 2, 1]
    assert list(counts.operations(Phase.BLOCK).values()) == [0, 1, 2, 1]
    assert rom_use(counts).block == 10


def test_a_declared_role_overrides_the_label():
    labels = FIRST_RELEASE | {"addition": "f_div", "division": "f_sqrt", "square_root": "f_add"}
    labels |= {"block": "round", "rounding": "block"}
    counts = counts_of(PROGRAM.format(**labels) + declarations(labels))
    assert [part.clocks for part in counts.by_phase().values()] == [1, 13, 3, 0, 4]
    assert list(counts.operations(Phase.BLOCK).values()) == [0, 1, 2, 1]


def test_an_entry_is_profiled_over_the_interval_that_it_declares(tmp_path):
    source = tmp_path / "square.uasm"
    source.write_text('.entry square(X)\n.computes "x^2", -3, 7\n fmul X, X, X\n goto round\n')
    machine = Computer(load=[source], engine="reference")
    assert profile([machine], "square", Sampling(count=2)).arguments.startswith(
        "2 uniform from -3 to 7"
    )
    (interval,) = profile([machine], "square", Sampling(count=2, low=5)).plan.intervals
    assert (interval.low, interval.high) == (Decimal(5), Decimal(7))


def test_a_profile_makes_100_calls_unless_its_arguments_are_given():
    assert profile([computer()], "sin").plan.count == 100
    assert profile([computer()], "sin", Sampling(args=[1, 2, 3])).plan.count == 3
