// The timelines: a canvas for each scheme, under one axis.

const GUTTER = 128; // pixels for the names of the rows, or for a folded lane's caption
const AXIS_HEIGHT = 20;
const LEAST_SPAN = 16; // clocks across the screen, at the closest zoom
const OWN_COLOUR = ["multiplier", "divider", "summator"];
const FOLDED_HEIGHT = 24;
const ACTION_HEIGHT = 7;
const view = { start: 0, span: longest };

// A canvas cannot resolve light-dark(), so an element does it.
function palette() {
  const probe = document.body.appendChild(element("i", ""));
  const names = [...OWN_COLOUR, "card", "ink", "faint", "rule", "routine", "overlap", "other", "stall", "shift"];
  const colours = Object.fromEntries(names.map((name) => {
    probe.style.color = `var(--${name})`;
    return [name, getComputedStyle(probe).color];
  }));
  probe.remove();
  return colours;
}

// A clock that only shifts stands out from those that use the unit's adder.
const actionColour = (unit, action) => ({ shifts: "shift", "stores a multiple": "other" })[action] ?? unit;

// `detail` is "full", "brief" (no one-clock units) or "folded" (a strip, with no names).
function rowsOf(trace, detail) {
  let rows = trace.routines.map((runs, depth) => (
    { name: depth ? "" : "routine", runs, height: 14, colour: "routine", ink: "ink", text: (run) => run[3] }
  ));
  if (trace.steps.length) {
    rows.unshift({ name: "step", runs: trace.steps, height: 16, colour: "other", ink: "card", text: (run) => run[3] });
  }
  for (const unit of data.units) {
    const major = OWN_COLOUR.includes(unit);
    if (!major && detail !== "full") continue;
    rows.push({
      name: unit, runs: trace.work[unit] ?? [], height: major ? 18 : 11,
      colour: major ? unit : "other", ink: major && "card",
      text: (run) => trace.words[run[2]].does[unit],
    });
    if (unit in trace.contents) {
      rows.push({
        name: "", runs: trace.contents[unit].actions, height: ACTION_HEIGHT, inset: 0.5,
        colour: (run) => actionColour(unit, run[3]), text: (run) => `the ${unit} ${run[3]}`,
      });
    }
  }
  if (detail === "folded") {
    rows = rows.filter((row) => OWN_COLOUR.includes(row.name));
    for (const row of rows) Object.assign(row, { height: (FOLDED_HEIGHT - 4) / rows.length, ink: null, inset: 1 });
  } else {
    rows.push({ name: "stalled", runs: trace.stalls, height: 11, colour: "stall", text: (run) => `waits for the ${run[3]}` });
  }
  let top = 0;
  for (const row of rows) [row.top, top] = [top, top + row.height];
  return rows;
}

function showLegend() {
  const keys = new Map(data.traces.flatMap((trace) => Object.entries(trace.contents).flatMap(([unit, held]) => (
    held.actions.map((run) => [`${unit} ${run[3]}`, actionColour(unit, run[3])])
  ))));
  for (const [text, colour] of [...keys].sort()) {
    byId("legend").appendChild(element("span", "key", text)).style.setProperty("--key", `var(--${colour})`);
  }
}

// Clear a canvas, and return its pen with the map from clocks to pixels.
function prepare(canvas, height) {
  const width = canvas.clientWidth;
  canvas.style.height = `${height}px`;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.textBaseline = "middle";
  pen.font = `10px ${getComputedStyle(document.body).fontFamily}`;
  return { pen, width, x: (time) => GUTTER + (time - view.start) * (width - GUTTER - 1) / view.span };
}

function ticks(width) {
  const least = Math.max(1, view.span * 70 / Math.max(70, width - GUTTER));
  const step = [1, 2, 5, 10].map((k) => k * 10 ** Math.floor(Math.log10(least))).find((k) => k >= least);
  const times = [];
  for (let time = Math.ceil(view.start / step) * step; time <= view.start + view.span; time += step) {
    times.push(time);
  }
  return times;
}

function drawAxis(canvas, colours) {
  const { pen, width, x } = prepare(canvas, AXIS_HEIGHT);
  pen.fillStyle = colours.faint;
  pen.fillText("clock", 0, 12);
  for (const time of ticks(width)) {
    pen.fillRect(Math.round(x(time)), 0, 1, 5);
    const half = pen.measureText(time).width / 2;
    pen.fillText(time, Math.min(x(time) - half, width - 2 * half), 13);
  }
}

function drawLane({ canvas, trace, rows, folded }, time, colours) {
  const height = folded ? FOLDED_HEIGHT : rows.at(-1).top + rows.at(-1).height + 2;
  const { pen, width, x } = prepare(canvas, height);
  const bars = (runs, top, tall, colour, label) => {
    let painted = -1;
    for (const run of runs) {
      const [left, right] = [Math.max(x(run[0]), GUTTER), Math.min(x(run[1]), width)];
      if (right <= left || right < painted) continue;
      const wide = Math.max(right - left - (right - left > 3 ? 0.8 : 0), 1);
      painted = left + wide;
      pen.fillStyle = colours[typeof colour === "function" ? colour(run) : colour];
      pen.beginPath();
      pen.roundRect(left, top, wide, tall, 2);
      pen.fill();
      if (wide > 16) label?.(run, left, wide);
    }
  };

  pen.fillStyle = colours.rule;
  for (const tick of ticks(width)) pen.fillRect(Math.round(x(tick)), 0, 1, height);
  // The multiplier casts a shadow on the summator's row, where the overlap is to be seen.
  const summator = rows.find((row) => row.name === "summator");
  if (summator) {
    pen.globalAlpha = 0.16;
    bars(trace.work.multiplier ?? [], summator.top, summator.height, "multiplier");
    pen.globalAlpha = 1;
  }
  for (const row of rows) {
    const middle = row.top + row.height / 2;
    pen.fillStyle = colours[OWN_COLOUR.includes(row.name) ? row.name : "faint"];
    if (!folded) pen.fillText(row.name, 0, middle);
    const label = (run, left, wide) => {
      if (pen.measureText(row.text(run)).width > wide - 6) return;
      pen.fillStyle = colours[row.ink];
      pen.fillText(row.text(run), left + 4, middle + 0.5);
    };
    const inset = row.inset ?? (row.ink ? 1 : 2);
    bars(row.runs, row.top + inset, row.height - 2 * inset, row.colour, row.ink ? label : null);
  }
  if (summator) bars(trace.overlaps, summator.top + 1, summator.height - 2, "overlap");

  pen.fillStyle = colours.ink;
  pen.fillRect(x(time) - 0.5, 0, 1.5, height);
  pen.globalAlpha = 0.1;
  pen.fillRect(x(time), 0, x(time + 1) - x(time), height);
}

function timeUnder(event) {
  const { left, width } = event.currentTarget.getBoundingClientRect();
  return Math.floor(view.start + view.span * Math.max(0, event.clientX - left - GUTTER) / (width - GUTTER - 1));
}

function describe({ trace, rows }, event) {
  const row = rows.findLast((each) => each.top <= event.offsetY);
  const run = row && during(row.runs, timeUnder(event));
  if (!run) return "";
  const { file, line } = trace.words[run[2]];
  return `${row.text(run)}\nclocks ${run[0]} to ${run[1]}\n${file}:${line}`;
}

// Change the clocks across the screen, keeping `time` where it is.
function zoom(factor, time) {
  const span = clamp(view.span * factor, Math.min(LEAST_SPAN, longest), longest);
  view.start = clamp(time - (time - view.start) * span / view.span, 0, longest - span);
  view.span = span;
}

function keepInView(time) {
  if (time < view.start || time + 1 > view.start + view.span) {
    view.start = clamp(time - view.span / 2, 0, longest - view.span);
  }
}
