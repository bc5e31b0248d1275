// The WebAssembly build, without a browser.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";

import type { Answer, Ending, Fields, Job, Kind } from "../src/protocol";
import { startEngine } from "./support";

const engine = startEngine();

function ask<K extends Kind>(kind: K, fields: Fields<K>, file?: Uint8Array): Answer<K> {
  const reply = engine.ask({ fields: { kind, ...fields }, file });
  if ("error" in reply) throw new Error(reply.error);
  return reply.answer as Answer<K>;
}

function job(program: string, host: string): Job {
  return { program, host, seed: "1", rootReflecting: false };
}

function textOf(ending: Ending): string {
  if ("graph" in ending) return ending.graph.text;
  return "failure" in ending ? ending.failure : ending.error;
}

/** The lines of the tests' `results` program, which has checked that each result is legal. */
function nativeResults(): string {
  const file = process.env.NATIVE_RESULTS;
  if (file !== undefined) return readFileSync(file, "utf8");
  const words = ["run", "--package", "gp2-tests", "--bin", "results", "../tests/cases", "25"];
  return execFileSync("cargo", words, { encoding: "utf8", maxBuffer: 1 << 30 });
}

await test("the cases and random programs give the same bytes as in native code", () => {
  const lines = nativeResults().trimEnd().split("\n");
  assert.ok(lines.length > readdirSync("../tests/cases").length);
  const differing = lines
    .map((line) => JSON.parse(line) as { title: string; job: Job; result: string })
    .filter(({ job, result }) => textOf(ask("run", { job })) !== result);
  assert.deepEqual(differing.map(({ title }) => title), []);
});

await test("arithmetic overflows exactly where 64 bits end", () => {
  const [most, least] = [2n ** 63n - 1n, -(2n ** 63n)];
  const values = [0n, 1n, -1n, 2n, 2n ** 31n, 2n ** 32n, -(2n ** 32n), most, least];
  const operations = { "+": (a: bigint, b: bigint) => a + b, "-": (a: bigint, b: bigint) => a - b, "*": (a: bigint, b: bigint) => a * b };
  for (const [sign, operation] of Object.entries(operations)) {
    const program = `Main = r r(i, j: int) [ (n, i : j) | ] => [ (n, i ${sign} j) | ] interface = {n}`;
    for (const [a, b] of values.flatMap((a) => values.map((b) => [a, b] as const))) {
      const text = textOf(ask("run", { job: job(program, `[ (0, ${String(a)} : ${String(b)}) | ]`) }));
      const exact = operation(a, b);
      if (exact < least || exact > most) assert.match(text, /overflow/);
      else assert.equal(text, `[ (0, ${String(exact)}) | ]\n`);
    }
  }
});

await test("a label that doubles for ever ends in a message, and the engine goes on", () => {
  for (const doubled of ["x : x", "x : x : x : x : x : x : x : x : x : x : x : x : x : x : x : x"]) {
    const program = `Main = r! r(x: list) [ (n, x) | ] => [ (n, ${doubled}) | ] interface = {n}`;
    assert.match(textOf(ask("run", { job: job(program, "[ (0, 1) | ]") })), /too large|memory/);
  }
  assert.equal(textOf(ask("run", { job: job("Main = skip", "[ (0, 1) | ]") })), "[ (0, 1) | ]\n");
});

await test("the deepest program that is allowed runs", () => {
  const sum = Array<string>(499).fill("i").join(" + ");
  const program = `Main = ${"(".repeat(99)}r${")".repeat(99)} r(i: int) [ (n, i) | ] => [ (n, ${sum}) | ] interface = {n}`;
  assert.equal(textOf(ask("run", { job: job(program, "[ (0, 1) | ]") })), "[ (0, 499) | ]\n");
});

await test("places are counted as JavaScript counts them", () => {
  const text = "// Köln 🙂\nMain = missing";
  const [problem] = ask("checkProgram", { text }).problems;
  assert.equal(text.slice(...(problem?.span ?? [0, 0])), "missing");
});

await test("a graph comes back from each format, packed or not", () => {
  const text = '[ (a, 1 # red) (b(R), "x") | (0, a, b, 2 : 3) ]';
  const plain = ask("save", { text, format: "host" });
  for (const format of ["dot", "graphml", "json"]) {
    const file = Buffer.from(ask("save", { text, format }));
    assert.equal(ask("open", { name: `g.${format}` }, file).text, plain);
    assert.equal(ask("open", { name: `g.${format}.gz` }, gzipSync(file)).text, plain);
  }
});

await test("the whole download is under 3 MB", () => {
  const sizes = readdirSync("dist").map((name) => readFileSync(`dist/${name}`).length);
  assert.ok(sizes.reduce((a, b) => a + b) < 3_000_000);
});
