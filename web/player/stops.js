// The times at which the player can stop: at words, at lines and at breakpoints.

import { latest, wordAt, wordOf } from "./data.js";

/** @import { Place, Trace } from "./data.js" */
/** @import { Breakpoints } from "./source.js" */

/** @param {Trace} trace */
export function lineStarts(trace) {
  const lines = trace.addresses.map(([, address]) => wordOf(trace, address).places[0].join());
  return trace.addresses.filter((_, k) => lines[k] !== lines[k - 1]).map(([time]) => time);
}

/**
 * The first time after `after`, and up to `until`, at which a line with a breakpoint begins.
 * A line of several words begins anew whenever control comes to it from elsewhere or jumps back,
 * but not when a routine that it called returns to it.
 * @type {(trace: Trace, breakpoints: Breakpoints, after: number, until: number) =>
 *   {time: number, place: Place} | undefined}
 */
export function nextBreakpoint(trace, breakpoints, after, until) {
  for (const time of [0, ...trace.retired]) {
    if (time <= after) continue;
    if (time > until || time >= trace.cycles) break;
    const address = latest(trace.addresses, time)[1];
    const lastAddress = latest(trace.addresses, time - 1)[1];
    const returned = wordAt(trace, time - 1).operations.sequencer?.text.startsWith("return");
    const from = returned && lastAddress !== address - 1 ? address - 1 : lastAddress;
    const before = time && from < address ? (trace.words[from]?.places ?? []) : [];
    const { places } = wordAt(trace, time);
    const same = places.findIndex((place, depth) => place.join() !== before[depth]?.join());
    const place = same < 0 ? undefined : places.slice(same).find((p) => breakpoints.has(...p));
    if (place) return { time, place };
  }
  return undefined;
}
