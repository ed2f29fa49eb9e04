// Calls to the server. Paths are relative, so that a proxy can mount the page anywhere.

async function call(path, options) {
  const response = await fetch(path, options).catch((error) => {
    throw error.name === "AbortError" ? error : new Error("the server does not answer");
  });
  const body = await response.json();
  if (body.error) throw Object.assign(new Error(body.error.message), { kind: body.error.kind });
  return body;
}

export const get = (path, parameters = {}, signal) => call(`${path}?${new URLSearchParams(parameters)}`, { signal });

export function ask(request, cold, signal) {
  const headers = { "content-type": "application/json" };
  return call(`v1/query?cold=${cold}`, { method: "POST", headers, body: JSON.stringify(request), signal });
}

/** Returns a function that gives a fresh signal and aborts the one before, so that a late answer never wins. */
export function latestOnly() {
  let controller;
  return () => {
    controller?.abort();
    controller = new AbortController();
    return controller.signal;
  };
}
