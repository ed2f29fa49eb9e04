// The panel that shows what a query cost, and what it costs by the other methods.

import { ask } from "./client.js";
import { button, byId, element, grouped, timeText } from "./text.js";

const row = (head, ...cells) => element("tr", element("th", head), ...cells.map((cell) => element("td", cell)));
const fill = (id, rows) => byId(id).tBodies[0].replaceChildren(...rows);

function bar(value, most) {
  const node = element("div.bar");
  node.style.width = value ? `max(2px, ${(100 * value) / most}%)` : 0;
  return node;
}

/** Shows a response's figures, or none. */
export function showWork(response) {
  byId("report").hidden = byId("compare").disabled = !response;
  if (!response) return;
  const { io, micros, method, explain } = response;
  byId("reads").textContent = grouped(io.reads);
  byId("requests").textContent = grouped(io.requests);
  byId("time").textContent = timeText(micros);
  byId("answered-by").textContent = `by ${method}`;
  byId("why").textContent = explain.why;

  const structures = Object.entries(io.by_structure).sort(([, a], [, b]) => b.reads - a.reads || b.requests - a.requests);
  const most = structures[0]?.[1].reads;
  fill("structures", structures.map(([name, its]) => row(name, bar(its.reads, most), grouped(its.reads), grouped(its.requests))));
  fill("counters", Object.entries(explain.counters).map(([name, count]) => row(name.replaceAll("_", " "), grouped(count))));
  for (const line of byId("comparison").tBodies[0].rows) line.classList.toggle("current", line.dataset.method === method);
}

export function hideComparison() {
  byId("comparison").hidden = true;
}

/** Asks the request by each method in turn, so that none slows another, and lists them as they answer. */
export async function compare(request, methods, cold, signal, onChosen) {
  const outcomes = [];
  for (const method of methods) {
    const outcome = await ask({ ...request, method }, cold, signal).catch((error) => ({ error }));
    if (signal.aborted) return;
    outcomes.push({ ...outcome, method });
    const most = Math.max(...outcomes.map(({ io }) => io?.reads ?? 0));
    fill("comparison", outcomes.map((each) => comparisonRow(each, most, onChosen)));
    byId("comparison").hidden = false;
  }
}

function comparisonRow({ method, io, micros, error }, most, onChosen) {
  const name = button(() => onChosen(method), method);
  const line = error
    ? row(name, error.kind === "missing_index" ? "index not built" : (error.kind ?? "failed").replaceAll("_", " "))
    : row(name, bar(io.reads, most), grouped(io.reads), timeText(micros));
  if (error) Object.assign(line.cells[1], { colSpan: 3, className: "failed", title: error.message });
  line.dataset.method = method;
  return line;
}
