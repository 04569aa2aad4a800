// The recorded data, and how to look a time up in it.
// A change is [time, value…], and a stretch is [start, end, address, name?].

const byId = (id) => document.getElementById(id);
const data = JSON.parse(byId("data").textContent);
const longest = Math.max(...data.traces.map((trace) => trace.cycles));
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

// Strings become text nodes, so nothing in a microprogram is ever read as markup.
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

// The last row that starts no later than `time`.
function latest(rows, time) {
  let low = 0;
  for (let high = rows.length; low < high; ) {
    const middle = (low + high) >> 1;
    if (rows[middle][0] <= time) low = middle + 1;
    else high = middle;
  }
  return rows[low - 1];
}

function during(stretches, time) {
  const found = latest(stretches ?? [], time);
  return found && time < found[1] ? found : undefined;
}

const wordAt = (trace, time) => trace.words[latest(trace.addresses, time)[1]];
