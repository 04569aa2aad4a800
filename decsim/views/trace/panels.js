// The machine at one time: its place in the source, and its registers.

const LONG_REGISTER = 22; // tetrads; a longer one leaves no room for its value
let shownFile;

function showSource(trace, time) {
  const { file, line } = wordAt(trace, time);
  const source = byId("source");
  if (file !== shownFile) {
    shownFile = file;
    source.replaceChildren();
    data.sources[file].forEach((text, index) => {
      const [code, comment = ""] = text.split(/(;.*)/s);
      source.appendChild(element("div", "", code, element("span", "faint", comment))).dataset.line = index + 1;
    });
  }
  const row = source.children[line - 1];
  if (!row.classList.contains("current")) {
    source.querySelector(".current")?.classList.remove("current");
    row.classList.add("current");
    source.scrollTop = row.offsetTop - (source.clientHeight - row.offsetHeight) / 2;
  }
  const stack = trace.routines.map((runs) => during(runs, Math.min(time, trace.cycles - 1))?.[3]);
  byId("stack").textContent = stack.filter(Boolean).join(" › ");
  byId("place").textContent = `${file}:${line}`;
}

const marked = (now, before) => (now === before ? "" : "changed");

// Digits as cells, of which those from `firstGuard` on are set off.
function tetrads(digits, before, firstGuard) {
  const cells = [...digits].map((digit, place) => {
    const kind = place === 0 ? "carry" : place >= firstGuard ? "guard" : "";
    const cell = element("span", `tetrad ${kind} ${marked(digit, before[place])}`, digit);
    cell.dataset.bits = Number(digit).toString(2).padStart(4, "0");
    return cell;
  });
  return [cells[0], ".", ...cells.slice(1)];
}

function showRegisters(trace, time) {
  const pair = (changes) => [latest(changes, time), latest(changes, Math.max(0, time - 1))];
  const parts = ([, spelled]) => spelled.replace(".", "").match(/(.)(\d+) (.*)/).slice(1);
  byId("registers").replaceChildren(...trace.registers.map(([name, changes]) => {
    const [now, before] = pair(changes);
    const [[sign, digits, exponent], old] = [parts(now), parts(before)];
    return element("tr", now[0] === 0 && now[2] === "0" ? "empty" : "",
      element("th", "", name),
      element("td", marked(sign, old[0]), sign.replace("-", "−")),
      element("td", "mantissa", ...tetrads(digits, old[1], data.digits + 1)),
      element("td", `exponent ${marked(exponent, old[2])}`, exponent),
      element("td", "value", now[2]));
  }));

  byId("registers").style.setProperty("--tetrads", data.length);
  document.body.classList.toggle("long", data.length > LONG_REGISTER);
  byId("small").replaceChildren(
    ...trace.counters.map(([name, changes]) => {
      const [[, now], [, before]] = pair(changes);
      return element("span", marked(now, before), `${name} ${now}`);
    }),
    ...trace.bits.map(([name, changes]) => element("span", latest(changes, time)[1] ? "on" : "off", name)),
  );
}
