// The controls. One time is shared by all the schemes; the panels show the chosen one.

const player = { time: 0, chosen: 0, frame: null };
// The detail of the chosen lane and of the others, from the tallest layout to the shortest.
const LAYOUTS = [["full", "full"], ["brief", "brief"], ["full", "folded"], ["brief", "folded"]];
const LEAST_LANES_HEIGHT = 96;
const systemIsDark = matchMedia("(prefers-color-scheme: dark)");
const lanes = data.traces.map(addLane);
const axis = byId("axis");
let colours = palette();

function addLane(trace, index) {
  const button = element("button", "", trace.scheme);
  const canvas = element("canvas", "lane");
  const overlap = `${trace.overlap} clock${trace.overlap === 1 ? "" : "s"} of the summator under the multiplier`;
  const caption = element("div", "caption", button,
    element("b", "", `${trace.cycles}`, element("span", "", " cycles")),
    element("span", "faint", trace.answer), element("span", "key overlap", overlap));
  const box = byId("lanes").appendChild(element("div", "scheme", caption, canvas));
  const lane = { trace, button, canvas, box, rows: [], folded: false };
  button.onclick = () => choose(index);
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    jump(timeUnder(event));
    if (index !== player.chosen) choose(index);
  };
  canvas.onpointermove = (event) => {
    if (canvas.hasPointerCapture(event.pointerId)) jump(timeUnder(event));
    else canvas.title = describe(lane, event);
  };
  canvas.addEventListener("wheel", (event) => {
    if (!event.ctrlKey) return;
    event.preventDefault();
    magnify(event.deltaY > 0 ? 1.2 : 1 / 1.2, timeUnder(event));
  }, { passive: false });
  return lane;
}

// Give the timelines the most detail that leaves the source and the registers in the window.
function fit() {
  byId("source").querySelector(".current")?.classList.remove("current"); // so that it is centred anew
  const excess = () => document.documentElement.scrollHeight - innerHeight;
  const sideBySide = byId("code").offsetTop === byId("state").offsetTop;
  byId("lanes").style.maxHeight = "";
  for (const [chosen, others] of LAYOUTS) {
    lanes.forEach((lane, index) => {
      const detail = index === player.chosen ? chosen : others;
      lane.rows = rowsOf(lane.trace, detail);
      lane.folded = lane.box.classList.toggle("folded", detail === "folded");
    });
    render();
    if (!sideBySide || excess() <= 0) return;
  }
  byId("lanes").style.maxHeight = `${Math.max(LEAST_LANES_HEIGHT, byId("lanes").offsetHeight - excess())}px`;
  byId("lanes").scrollTop = lanes[player.chosen].box.offsetTop;
  render();
}

function render() {
  const trace = data.traces[player.chosen];
  const time = Math.min(player.time, trace.cycles);
  byId("scrubber").value = byId("clock").textContent = player.time;
  byId("scrubber").style.setProperty("--played", `${100 * player.time / longest}%`);
  byId("answer").textContent = trace.answer;
  byId("fault").textContent = trace.fault;
  byId("fault").hidden = !trace.fault;
  showRegisters(trace, time);
  showUnits(trace, time);
  showSource(trace, time);
  lanes.forEach((lane, index) => {
    lane.button.setAttribute("aria-pressed", index === player.chosen);
    drawLane(lane, player.time, colours);
  });
  axis.style.width = `${lanes[0].canvas.clientWidth}px`; // less the lanes' scroll bar, if any
  drawAxis(axis, colours);
}

function seek(time) {
  player.time = clamp(time, 0, longest);
  keepInView(player.time);
  render();
}

function jump(time) {
  pause();
  seek(time);
}

function choose(index) {
  player.chosen = index % lanes.length;
  fit();
}

function magnify(factor, time = player.time) {
  zoom(factor, time);
  render();
}

function pause() {
  cancelAnimationFrame(player.frame);
  player.frame = null;
  byId("play").textContent = "Play";
}

function playOrPause() {
  if (player.frame !== null) return pause();
  if (player.time === longest) seek(0);
  let [exact, before] = [player.time, undefined];
  const advance = (now) => {
    // A hidden tab gets no frames, and should not leap ahead when it comes back.
    exact += Math.min(now - (before ?? now), 250) / 1000 * byId("speed").value;
    before = now;
    if (Math.floor(exact) !== player.time) seek(Math.floor(exact));
    if (player.time === longest) pause();
    else player.frame = requestAnimationFrame(advance);
  };
  player.frame = requestAnimationFrame(advance);
  byId("play").textContent = "Pause";
}

// Go to the nearest of `times` in that direction.
function hop(times, direction) {
  if (direction > 0) jump(times.find((time) => time > player.time) ?? longest);
  else jump(times.findLast((time) => time < player.time) ?? 0);
}

function lineStarts() {
  const { addresses, words } = data.traces[player.chosen];
  const places = addresses.map(([, address]) => `${words[address].file}:${words[address].line}`);
  return addresses.filter((_, k) => places[k] !== places[k - 1]).map(([time]) => time);
}

const stepStarts = () => data.traces[player.chosen].steps.map(([start]) => start);

function step(direction, byWord) {
  if (byWord) hop(data.traces[player.chosen].retired, direction);
  else jump(player.time + direction);
}

function changeSpeed(by) {
  const speed = byId("speed");
  speed.selectedIndex = clamp(speed.selectedIndex + by, 0, speed.length - 1);
}

function repaint() {
  colours = palette();
  render();
}

function switchTheme() {
  const { dataset } = document.documentElement;
  const dark = dataset.theme ? dataset.theme === "dark" : systemIsDark.matches;
  dataset.theme = dark ? "light" : "dark";
  repaint();
}

const KEYS = {
  " ": playOrPause,
  arrowleft: (event) => step(-1, event.shiftKey),
  arrowright: (event) => step(1, event.shiftKey),
  ",": () => hop(lineStarts(), -1),
  ".": () => hop(lineStarts(), 1),
  p: () => hop(stepStarts(), -1),
  n: () => hop(stepStarts(), 1),
  home: () => jump(0),
  end: () => jump(longest),
  "[": () => changeSpeed(-1),
  "]": () => changeSpeed(1),
  "+": () => magnify(0.5),
  "=": () => magnify(0.5),
  "-": () => magnify(2),
  s: () => choose(player.chosen + 1),
  b: () => byId("binary").click(),
  t: switchTheme,
};

addEventListener("keydown", (event) => {
  const action = KEYS[event.key.toLowerCase()];
  if (!action || event.ctrlKey || event.metaKey || event.altKey) return;
  event.preventDefault();
  action(event);
});
addEventListener("resize", fit);
systemIsDark.addEventListener("change", repaint);
byId("play").onclick = playOrPause;
byId("back").onclick = (event) => step(-1, event.shiftKey);
byId("forward").onclick = (event) => step(1, event.shiftKey);
byId("zoom-in").onclick = () => magnify(0.5);
byId("zoom-out").onclick = () => magnify(2);
byId("theme").onclick = switchTheme;
byId("binary").onchange = (event) => {
  document.body.classList.toggle("binary", event.target.checked);
  fit();
};
byId("scrubber").oninput = (event) => jump(Number(event.target.value));

document.title = `${data.call} · decsim trace`;
byId("call").textContent = data.call;
byId("design").textContent = data.design;
byId("scrubber").max = byId("cycles").textContent = longest;
byId("step-keys").hidden = !data.traces[0].steps.length;
showLegend();
fit();
