// Elements and numbers. Text from the database enters the page only as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

/** `element("p.fault", "text", child)`. */
export function element(selector, ...children) {
  const [tag, ...classes] = selector.split(".");
  const node = document.createElement(tag);
  node.classList.add(...classes);
  node.append(...children);
  return node;
}

export function button(onclick, ...children) {
  return Object.assign(element("button", ...children), { type: "button", onclick });
}

export const grouped = (count) => count.toLocaleString("en");

export const counted = (count, one, many = `${one}s`) => `${grouped(count)} ${count === 1 ? one : many}`;

export function costText(amount, unit) {
  const whole = Math.round(amount);
  if (unit === "m") return whole < 1000 ? `${whole} m` : `${(amount / 1000).toFixed(amount < 1e4 ? 2 : 1)} km`;
  if (unit !== "s") return amount.toLocaleString("en", { maximumSignificantDigits: 9 });
  if (whole < 60) return `${whole} s`;
  const minutes = Math.floor(whole / 60);
  return minutes < 60 ? `${minutes} min ${whole % 60} s` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

export function timeText(micros) {
  if (micros < 1e3) return `${micros.toFixed(micros < 10 ? 1 : 0)} µs`;
  return micros < 1e6 ? `${(micros / 1e3).toFixed(1)} ms` : `${(micros / 1e6).toFixed(2)} s`;
}
