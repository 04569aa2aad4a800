// The constants of decsim.v, written by `decsim rtl`. They change with the firmware: include this
// file, and do not copy them.
// @machine@

`ifndef DECSIM_VH
`define DECSIM_VH

// The digits of a result, those of a register after its point, and the greatest decimal exponent
@sizes@

// The ports. A number is {sign, exponent, mantissa}, and its value is t0.t1 t2 ... x 10^exponent.
// An operand must be normalised: all 0, or with t0 = 0 and t1 > 0.
@widths@

// The further ports, if it has any; the first word of each name of state; and the modes' numbers
@options@

// The index of each bit of `flags`. The last three mean that there is no result.
@flags@

// The values of `fault`, other than 0
@faults@

// The values of `entry`
@entries@

// The most clocks that a call can take, for each function that has a bound, and for all if all have
@bounds@

`endif
