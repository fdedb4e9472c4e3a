// What the page for support answers to tickets as customers send them, and what the server's memory does meanwhile.
import { readFileSync, readdirSync } from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { startServer } from "../tests/browser/serve-support.js";
import { seeded } from "./cases.js";
import { BORESIGHT, printTable } from "./measure.js";

const TICKETS = 200;
const OUTCOMES = ["Named", "Not named", "Nobody blamed", "Blamed wrongly", "Passed a fault"];
/** Longer than the server takes to give back what it has freed. */
const SETTLE_MS = 5000;

/** @typedef {{ verdict: string, faults: string[], hub: unknown, causes: { code: string, rank: number }[] }} Case */

/** Drops the files under names that say nothing. Gives nothing if it asks for more. @type {(url: string, folder: string) => Promise<[string, Case?]>} */
async function answer(url, folder) {
  const body = new FormData();
  for (const name of readdirSync(folder)) body.append("file", new Blob([readFileSync(path.join(folder, name))]), `IMG_${[...name].reverse().join("").slice(-3)}`);
  const { id, needs, error } = await (await fetch(`${url}tickets`, { method: "POST", body })).json();
  return [id, needs || error ? undefined : (await (await fetch(`${url}tickets/${id}/saved/answer.json`)).json()).case];
}

/** @type {(got: Case | undefined, kind: string, cause?: string) => string} */
function outcome(got, kind, cause) {
  const sides = !cause || cause === "unrelated" ? [] : cause.startsWith("hub-") ? ["hub"] : ["record", "field"];
  if (got?.faults.some((side) => !sides.includes(side))) return "Blamed wrongly";
  // Only a stray file or a copy leaves a ticket that can agree, and neither is a screenshot of Hub.
  if (got?.verdict === "agree" && (cause || got.hub || !/stray|copy/.test(kind))) return "Passed a fault";
  if (!cause) return "Nobody blamed";
  return got?.causes.some(({ code, rank }) => code === cause && rank === 1) ? "Named" : "Not named";
}

export async function ticketAnswers() {
  const folder = seeded("tickets", TICKETS);
  /** @type {Record<string, { kind: string, cause?: string }>} */
  const expected = JSON.parse(readFileSync(path.join(folder, "expected.json"), "utf8"));
  const server = await startServer(path.resolve(BORESIGHT), folder);
  const megabytes = () => Math.round(Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))?.[1]) / 1024);
  /** @type {{ id: string, kind: string, outcome: string }[]} */
  const tickets = [];
  try {
    const memory = [megabytes()];
    for (const [name, { kind, cause }] of Object.entries(expected)) {
      const [id, got] = await answer(server.url, path.join(folder, name));
      tickets.push({ id, kind, outcome: outcome(got, kind, cause) });
      if (!["Named", "Nobody blamed"].includes(outcome(got, kind, cause))) {
        console.log(`${outcome(got, kind, cause)}: ${name}, ${kind}, ${cause}: ${got?.verdict} ${got?.causes.map(({ code }) => code)}`);
      }
    }
    memory.push(megabytes());
    for (const { id } of tickets) await fetch(`${server.url}tickets/${id}`, { method: "DELETE" });
    await sleep(SETTLE_MS);
    printTable(["The server's MB at the start", "With the tickets held", "Once they are deleted"], [[...memory, megabytes()]]);
  } finally {
    await server.stop();
  }
  const row = (/** @type {string} */ kind) => [kind, ...OUTCOMES.map((wanted) => tickets.filter((it) => it.kind === kind && it.outcome === wanted).length)];
  printTable(["Tickets", ...OUTCOMES], [...new Set(tickets.map(({ kind }) => kind))].map(row));
}
