"""A microprogram whose clocks are counted by hand, for the tests of traces.

With Y = 0.309 on 13 digits the multiplier is busy for 3 + 0 + 9 passes and 13 shifts:

    clock 0        multiply
    clocks 1, 2    two additions under the multiplier, the second in a subroutine
    clocks 3…25    stalls
    clock 26       high
"""

from decsim import Computer
from decsim.lab.trace import trace

COMMENT = "; </script><img src=x> <!-- [bold] $data &amp;"
SOURCE = f"""\
.entry demo(X, Y)
        multiply X, Y                   {COMMENT}
        add      Z, X, Y | call twice
        high     X | eset size, -2 | return
twice:  add      Z, Z, Z | return
.entry spin(X)
        goto     spin
.entry deep(X)
        call     deep
"""


def computer(directory, **options):
    (directory / "demo.uasm").write_text(SOURCE)
    return Computer(load=directory / "demo.uasm", **options)


def demo(directory):
    return trace(computer(directory), "demo", "0.5", "0.309")
