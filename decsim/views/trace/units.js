// What each unit does in the clock at the cursor, and what the multiplier and the divider hold.

function showUnits(trace, time) {
  const stall = during(trace.stalls, time);
  const going = stall ? `stalled: waits for the ${stall[3]}` : "the word retires in this clock";
  const line = (name, text, kind = "") => [element("dt", name, name), element("dd", kind, text)];
  const lines = [
    ...line("word", wordAt(trace, time).text, "word"),
    ...line("sequencer", time < trace.cycles ? going : trace.fault ? "stopped by a fault" : "halted"),
  ];
  const step = latest(trace.steps, time);
  if (step) lines.unshift(...line("step", `${step[3]} › ${step[4]}`));
  for (const unit of data.units.filter((name) => OWN_COLOUR.includes(name)).reverse()) {
    const [run, held] = [during(trace.work[unit], time), trace.contents[unit]];
    const doing = run && (held ? latest(held.doing, time)[1] : trace.words[run[2]].does[unit]);
    const text = run && `${doing} (clock ${time - run[0] + 1} of ${run[1] - run[0]})`;
    lines.push(...line(unit, text ?? "idle", run ? "" : "faint"));
    if (held) lines.push(element("dd", `parts ${unit}`, ...held.parts.flatMap((part) => partRow(part, time))));
  }
  byId("now").replaceChildren(...lines);
}

// A label, and its tetrads at their places in the unit's register.
function partRow(changes, time) {
  const [, label, digits, first, inUse, note] = latest(changes, time);
  const [, , earlier, earlierFirst] = latest(changes, Math.max(0, time - 1));
  const cells = [];
  for (let place = 0; place < first + digits.length; place++) {
    const digit = digits[place - first];
    const kind = digit ? `${marked(digit, earlier[place - earlierFirst])} ${place ? "" : "carry"}` : "vacant";
    const half = place === data.length ? "lower" : "";
    cells.push(element("span", `tetrad ${kind} ${half} ${place === inUse ? "in-use" : ""}`, digit ?? ""));
    if (place === 0) cells.push(element("span", "point", digit ? "." : ""));
  }
  if (note) cells.push(element("span", "note faint", `◀ ${note}`));
  return [element("span", "label", label), element("span", "digits", ...cells)];
}
