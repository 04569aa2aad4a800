"""The microcode that evaluates each form from its table. `forms.Form` has the same steps."""

from decsim.compiler.piecewise.forms import FormKind

LOOPS = {
    FormKind.POLYNOMIAL: """
; P = the polynomial in Z of degree `steps` whose table is at K, by Horner's rule.
.polynomial:
        load    U, K            | eadd K, K, 1
        fmul.start  U, Z, U                     ; the leading coefficient is short
        goto    .polynomial_add
.polynomial_step:
        fmul.start  U, U, Z
.polynomial_add:
        load    V, K            | eadd K, K, 1
        fmul.finish U
        call    f_add
        move    P, U            | esub steps, steps, 1  | goto .polynomial_step if greater
        return
""",
    FormKind.FRACTION: """
; P = P(Z)/Q(Z), both of degree `steps`, from the table at K. The summator works on one
; polynomial while the multiplier works on the other.
.fraction:
        load    P, K            | eadd K, K, 1
        fmul.start  P, Z, P                     ; the leading coefficient is short
        move    Q, Z
.fraction_step:
        move    U, Q            | load V, K             | eadd K, K, 1  | call f_add
        move    Q, U            | esub steps, steps, 1  | goto .fraction_last if equal
        fmul.finish P
        fmul.start  Q, Q, Z
        move    U, P            | load V, K             | eadd K, K, 1  | call f_add
        move    P, U
        fmul.finish Q
        fmul.start  P, P, Z
        goto    .fraction_step
.fraction_last:
        fmul.finish P
        move    U, P            | load V, K             | call f_add
        move    V, Q            | call f_div
        move    P, U            | return
""",
    FormKind.JACOBI: """
; P = c + u₁/(Z + v₁ + u₂/(Z + v₂ + …)), with `steps` divisions. The table at K runs from the
; inside out.
.jacobi:
        move    U, Z            | goto .jacobi_storey
.jacobi_step:
        move    V, Z            | call f_add
.jacobi_storey:
        load    V, K            | eadd K, K, 1          | call f_add
        move    V, U            | load U, K             | eadd K, K, 1  | call f_div
        esub    steps, steps, 1 | goto .jacobi_step if greater
        load    V, K            | call f_add
        move    P, U            | return
""",
}
