// The recorded data, which decsim/views/trace/data.py writes, and how to look a time up in it.
// Clock t runs from time t to time t + 1. A list of changes always has one for time 0.

/**
 * @typedef {[start: number, end: number, address: number, ...rest: unknown[]]} Stretch
 * @typedef {[start: number, end: number, address: number, name: string, ...rest: string[]]} Named
 * @typedef {[time: number, spelled: string, value: string]} NumberChange as "+0.1570796326795 e1"
 * @typedef {[name: string, changes: NumberChange[]]} NumberSignal
 * @typedef {[time: number, label: string, tetrads: string, place: number, inUse: number | null,
 *   note: string]} PartChange
 *
 * @typedef {[start: number, end: number, address: number, a: string, b: string, total: string,
 *   carries: string, made: number[], subtract: boolean, kept: boolean]} Sum
 *   `carries` has that out of the register, then that into each tetrad. `made` counts the tetrads
 *   of the total after each clock.
 * @typedef {[start: number, end: number, address: number, before: string, after: string[],
 *   moved: number[], place: number | null, count: number | null]} Shift
 *   `after` and `moved`, in places to the right, are for each clock.
 */

/**
 * @typedef {object} Operation
 * @property {string} text
 * @property {Record<string, string>} operands by slot
 * @property {string[]} reads names of registers, counters and bits
 * @property {string[]} writes
 */

/**
 * @typedef {object} Word
 * @property {[Place, ...Place[]]} places its line in a routine, then those of the macros it used
 * @property {Record<string, Operation>} operations by unit
 * @typedef {[file: string, line: number]} Place
 */

/**
 * @typedef {object} Contents of the multiplier or the divider
 * @property {[number, string][]} doing
 * @property {Named[]} actions
 * @property {PartChange[][]} parts
 * @property {[time: number, total: string, carry: boolean][]} adder a pass that is under way
 */

/**
 * @typedef {object} Trace
 * @property {string} scheme
 * @property {string} answer
 * @property {string | null} fault
 * @property {number} cycles
 * @property {number} overlap clocks of the summator under the multiplier
 * @property {Record<number, Word>} words by address
 * @property {[number, number][]} addresses
 * @property {number[]} retired the time at which each word ends
 * @property {Named[]} steps of a formula, each with its call and result
 * @property {Named[][]} routines by depth
 * @property {Stretch[]} divisions by microcode
 * @property {Record<string, Stretch[]>} work by unit
 * @property {Named[]} stalls named by the unit that is waited for
 * @property {Stretch[]} overlaps
 * @property {NumberSignal[]} registers those that are not zero throughout
 * @property {NumberSignal[]} store likewise
 * @property {NumberSignal[]} state
 * @property {[string, [number, string][]][]} modes
 * @property {[string, [number, number][]][]} counters
 * @property {[string, [number, boolean][]][]} bits
 * @property {Record<string, Contents>} contents by unit, if it ever works
 * @property {Sum[]} sums
 * @property {Shift[]} shifts
 */

/**
 * @typedef {object} Machine
 * @property {number} digits
 * @property {number} length tetrads in a register
 * @property {number} adderTetrads
 * @property {string} multiplier
 * @property {string} divider
 * @property {string} shifter
 * @property {number} storeWords
 * @property {number} stateWords
 */

/**
 * @typedef {object} TraceData
 * @property {string} call
 * @property {string} design
 * @property {Machine} machine
 * @property {string[]} units those that work, from top to bottom
 * @property {Record<string, string[]>} sources the lines of each file
 * @property {[Trace, ...Trace[]]} traces one for each scheme
 */

/**
 * The last row that starts no later than `time`, or else the first.
 * @template {[number, ...unknown[]]} Row
 * @param {Row[]} rows at least one
 * @param {number} time
 */
export function latest(rows, time) {
  let low = 0;
  for (let high = rows.length; high - low > 1; ) {
    const middle = (low + high) >> 1;
    if (/** @type {Row} */ (rows[middle])[0] <= time) low = middle;
    else high = middle;
  }
  return /** @type {Row} */ (rows[low]);
}

/**
 * The stretch that holds the clock `time`.
 * @template {Stretch} Row
 * @param {Row[] | undefined} stretches
 * @param {number} time
 */
export function during(stretches, time) {
  if (!stretches?.length) return undefined;
  const found = latest(stretches, time);
  return found[0] <= time && time < found[1] ? found : undefined;
}

/** @type {(trace: Trace, address: number) => Word} */
export const wordOf = (trace, address) => /** @type {Word} */ (trace.words[address]);

/** @type {(trace: Trace, time: number) => Word} */
export const wordAt = (trace, time) => wordOf(trace, latest(trace.addresses, time)[1]);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) =>
  `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
