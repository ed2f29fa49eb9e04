// Loads a server of its own on loopback, and prints its throughput and resident memory (Linux).
// Usage: node tests/browser/load.js BINARY [SECONDS]

import { readFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { resolve } from "node:path";

import { SAMPLE, serve } from "./server.js";

const CONNECTIONS = 64;
const MOST_REQUESTS = 5_000_000;
const WORDS = ["cafe", "restaurant", "pharmacy", "hotel", "atm", "bar"];
const seconds = Math.min(Number(process.argv[3] ?? 30), 120);

const server = await serve(resolve(process.argv[2]), {}, [SAMPLE]);
const agent = new Agent({ keepAlive: true, maxSockets: CONNECTIONS });
const resident = () => (readFileSync(`/proc/${server.pid}/status`, "utf8").match(/VmRSS:\s*(\d+)/)[1] / 1024).toFixed(1);

/** Ten nearest places, from origins spread evenly over the city centre. */
function ask(number) {
  const from = { lat: 60.165 + ((number * 0.7548777) % 1) * 0.012, lon: 24.936 + ((number * 0.5698403) % 1) * 0.016 };
  return new Promise((done) => {
    request(`${server.url}v1/query`, { method: "POST", agent }, (reply) => reply.resume().on("end", () => done(reply.statusCode)))
      .on("error", done)
      .end(JSON.stringify({ op: "nearest", from, words: [WORDS[number % WORDS.length]] }));
  });
}

const [times, memory] = [[], []];
const sampler = setInterval(() => memory.push(resident()), 5000);
const start = performance.now();
let [sent, errors] = [0, 0];
await Promise.all(
  Array.from({ length: CONNECTIONS }, async () => {
    for (let now; (now = performance.now()) < start + seconds * 1000 && sent < MOST_REQUESTS; ) {
      if ((await ask(sent++)) !== 200) errors++;
      times.push(performance.now() - now);
    }
  }),
);
const rate = Math.round(sent / ((performance.now() - start) / 1000));
clearInterval(sampler);
agent.destroy();
server.stop();

const sorted = Float64Array.from(times).sort();
const percentile = (share) => sorted[Math.floor(sorted.length * share)].toFixed(1);
console.log(`${sent} requests from ${CONNECTIONS} connections, ${rate} a second, ${errors} errors`);
console.log(`median ${percentile(0.5)} ms, 99th percentile ${percentile(0.99)} ms`);
console.log(`resident MiB every 5 s: ${memory.join(" ")}`);
process.exitCode = errors ? 1 : 0;
