// A database in a temporary folder, served on loopback.

import { execFileSync, spawn } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";

export const SAMPLE = fileURLToPath(new URL("../../tools/cli/sample/helsinki.osm.pbf", import.meta.url));

/** Writes `files` to a temporary folder, imports with `importArgs` there, and serves the result. */
export async function serve(binary, files, importArgs) {
  const cwd = mkdtempSync(join(tmpdir(), "wayside-browser-"));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const wayside = (...args) => execFileSync(binary, args, { cwd, encoding: "utf8", stdio: "pipe" });
  wayside("import", ...importArgs, "-o", "db");

  const child = spawn(binary, ["serve", "db", "--port", "0"], { cwd, stdio: ["ignore", "ignore", "pipe"] });
  const stop = () => {
    child.kill();
    rmSync(cwd, { recursive: true, force: true });
  };
  const { value: banner } = await createInterface(child.stderr)[Symbol.asyncIterator]().next();
  const url = banner?.match(/http:\/\/127\.0\.0\.1:\d+\//)?.[0];
  if (!url) {
    stop();
    throw new Error(`the server did not start: ${banner}`);
  }
  /** What the command line answers, to hold the page against. */
  const ask = (command, ...args) => JSON.parse(wayside(command, "db", ...args, "--format", "json"));
  return { url, pid: child.pid, ask, stop };
}
