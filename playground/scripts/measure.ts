// Times the built playground in a browser beside a native gp2-jit, and prints rows for the benchmark.
//
// usage: npm run measure -- BINARY SHRINK

import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";

import type { Page } from "puppeteer-core";

import type { Job, Result } from "../src/protocol";
import { launch, serve } from "../test/support";

const WORKLOADS = [
  ["is-tree", "tree", 100_000],
  ["two-colour", "grid", 100_000],
  ["dijkstra", "roads", 100_000],
  ["transitive-closure", "path", 300],
] as const;
const ROUNDS = 3;

const [binary = "gp2-jit", shrink = "1"] = process.argv.slice(2);
const [server, browser] = await Promise.all([serve(), launch()]);
const folder = mkdtempSync(join(tmpdir(), "playground-"));

function row(...cells: (string | number)[]): void {
  console.log(cells.join("\t"));
}

async function freshPage(): Promise<Page> {
  const page = await (await browser.createBrowserContext()).newPage();
  await page.goto(server.address);
  await page.waitForSelector("#rules img");
  return page;
}

/** From the first click on Run in a new page to the frame that shows the result. */
async function secondsAfterClick(example: string): Promise<number> {
  const page = await freshPage();
  await page.select("#examples", example);
  // Nobody clicks sooner.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  const seconds = await page.evaluate(async () => {
    const start = performance.now();
    document.getElementById("run")?.click();
    while (!document.querySelector("#output[data-tone=good]")) await new Promise(requestAnimationFrame);
    return (performance.now() - start) / 1000;
  });
  await page.browserContext().close();
  return seconds;
}

/** The best time of a worker, from text to text, and its result. */
function inWorker(page: Page, job: Job): Promise<[number, string]> {
  const measure = async (job: Job, rounds: number): Promise<[number, string]> => {
    const stream = (await fetch("engine.wasm.gz")).body?.pipeThrough(new DecompressionStream("gzip"));
    const worker = new Worker("worker.js");
    worker.postMessage(await WebAssembly.compile(await new Response(stream).arrayBuffer()));
    let [best, text] = [Infinity, ""];
    for (let round = 0; round < rounds; round++) {
      const start = performance.now();
      worker.postMessage({ fields: { kind: "run", job } });
      const reply = await new Promise<MessageEvent<{ answer: { graph: Result } }>>((resolve) => {
        worker.onmessage = resolve;
      });
      [best, text] = [Math.min(best, (performance.now() - start) / 1000), reply.data.answer.graph.text];
    }
    worker.terminate();
    return [best, text];
  };
  return page.evaluate(measure, job, ROUNDS);
}

function native(...words: string[]): [number, string] {
  const start = performance.now();
  const text = execFileSync(binary, words, { encoding: "utf8", maxBuffer: 1 << 30 });
  return [(performance.now() - start) / 1000, text];
}

row("browser", await browser.version());
row("download", "bytes", readdirSync("dist").reduce((sum, name) => sum + readFileSync(join("dist", name)).length, 0));
const page = await freshPage();
for (const [value, name] of await page.$$eval("optgroup option", (all) => all.map((it) => [it.value, it.text] as const))) {
  row("click", name, await secondsAfterClick(value));
}
for (const [name, shape, full] of WORKLOADS) {
  const [program, file, size] = [`../examples/${name}.gp2`, join(folder, "host"), Math.ceil(full / Number(shrink))];
  const [, host] = native("generate", shape, String(size));
  writeFileSync(file, host);
  const runs = Array.from({ length: ROUNDS }, () => native("run", program, file));
  const [seconds, text] = await inWorker(page, { program: readFileSync(program, "utf8"), host, seed: "0", rootReflecting: false });
  if (text !== runs[0]?.[1]) throw new Error(`${name} has another result in the browser`);
  row("run", `${name} ${shape} ${size}`, seconds, Math.min(...runs.map(([time]) => time)));
}
await browser.close();
server.close();
rmSync(folder, { recursive: true });
