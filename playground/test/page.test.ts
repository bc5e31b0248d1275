// The page in a real browser, used as a student would.

import assert from "node:assert/strict";
import { existsSync, mkdtempSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { deflateRawSync } from "node:zlib";

import type { KeyInput, Page } from "puppeteer-core";

import { launch, serve } from "./support";

const DEC = "dec(i: int) [ (n, i) | ] => [ (n, i - 1) | ] interface = {n} where i > 0";
const ONE_NODE = "[ (0, 3) | ]";

const [server, browser] = await Promise.all([serve(), launch()]);
const folder = mkdtempSync(join(tmpdir(), "playground-"));
after(async () => {
  await browser.close();
  server.close();
  rmSync(folder, { recursive: true });
});

/** A link of version 1, made without the page's code. */
function link(program: string, host: string): string {
  return `#work1=${deflateRawSync(JSON.stringify({ program, host })).toString("base64url")}`;
}

/** Gives a test a page with storage of its own, and fails it if a script throws. */
function visiting(name: string, fragment: string, use: (page: Page) => Promise<void>): void {
  void test(name, async () => {
    const context = await browser.createBrowserContext();
    const page = await context.newPage();
    const errors: unknown[] = [];
    page.on("pageerror", (error) => errors.push(error));
    page.setDefaultTimeout(120_000);
    await page.setViewport({ width: 1280, height: 720 });
    await page.goto(server.address + fragment);
    await page.waitForSelector(".token-punctuation");
    await use(page);
    assert.deepEqual(errors, []);
    await context.close();
  });
}

async function sees(page: Page, selector: string, text: string): Promise<void> {
  const holds = (selector: string, text: string) => document.querySelector(selector)?.textContent.includes(text);
  await page.waitForFunction(holds, {}, selector, text);
}

async function press(page: Page, ...keys: KeyInput[]): Promise<void> {
  for (const key of keys) await page.keyboard.down(key);
  for (const key of keys.reverse()) await page.keyboard.up(key);
}

async function append(page: Page, editor: string, text: string): Promise<void> {
  await page.focus(`${editor} .cm-content`);
  await press(page, "Control", "End");
  await page.keyboard.type(text);
}

visiting("it opens on an example that runs, and so does each in the menu", "", async (page) => {
  await page.waitForSelector("#rules img");
  await page.waitForSelector("#host-picture img");
  await page.click("#run");
  await sees(page, "#headline", "Result: 6 nodes, 7 edges");
  const values = await page.$$eval("#examples optgroup option", (all) => all.map((it) => it.value));
  assert.equal(values.length, readdirSync("../examples").filter((name) => name.endsWith(".gp2")).length);
  for (const value of values) {
    await page.select("#examples", value);
    await page.waitForSelector("#output.outdated");
    await page.click("#run");
    await page.waitForSelector("#output:not(.outdated)");
    assert.match(await page.$eval("#headline", (it) => it.textContent), /^Result/);
  }
});

visiting("a mistake is shown as it is typed, and its hint mends it", link(`${DEC}\nMain =`, ONE_NODE), async (page) => {
  await append(page, "#program", " dex!");
  await sees(page, "#program .problems", "dex");
  await page.waitForSelector("#program .cm-lintRange-error");
  await page.click("#program .problems button:last-child");
  await sees(page, "#program .cm-content", "Main = dec!");
  await press(page, "Shift", "Alt", "KeyF");
  await page.waitForFunction(() => document.querySelectorAll("#program .cm-line").length > 3);
  await press(page, "Control", "Enter");
  await sees(page, "#body", "[ (0, 0) | ]");
});

visiting("it says why a rule has no match", link(`Main = dec ${DEC}`, "[ (0, 0) | ]"), async (page) => {
  await (await page.waitForSelector("#rules button.small"))?.click();
  await sees(page, ".why", "i > 0");
  await page.click("#run");
  await sees(page, "#headline", "failed");
  await sees(page, "#body", "i > 0");
});

visiting("a trace takes the keys, and an exploration has traces", link(`Main = dec or fail ${DEC}`, ONE_NODE), async (page) => {
  await page.click("#explore");
  await sees(page, "#headline", "1 result");
  await sees(page, "#body", "A run can fail.");
  await page.click("#body section button.small");
  const frame = await (await page.waitForSelector("#frame iframe"))?.contentFrame();
  assert.ok(frame);
  await frame.waitForFunction(() => document.hasFocus() && document.querySelector("#log button"));
  await page.keyboard.press("ArrowRight");
  await frame.waitForFunction(() => document.querySelector("#headline")?.textContent.includes("dec"));
  await page.click("#close-steps");
  await page.waitForSelector("#steps:not([open])");
});

const FLIP = "Main = flip! flip(i: int) [ (n, i) | ] => [ (n, 1 - i) | ] interface = {n}";
visiting("an endless run can be stopped, and the editors go on meanwhile", link(FLIP, ONE_NODE), async (page) => {
  await page.click("#run");
  await sees(page, "#activity", "Running");
  await append(page, "#host", " oops");
  await page.waitForSelector("#host .problems .error");
  await press(page, "Control", "Period");
  await sees(page, "#headline", "Stopped");
  await sees(page, "#host", "oops");
  await page.click("#run");
  await sees(page, "#headline", "cannot be run");
});

visiting("an endless run has a trace", link(FLIP, ONE_NODE), async (page) => {
  await page.click("#trace");
  const frame = await (await page.waitForSelector("#frame iframe"))?.contentFrame();
  assert.ok(frame);
  await frame.waitForFunction(() => document.querySelector("#log")?.textContent.includes("flip"));
});

const GROW = "Main = grow! grow() [ | ] => [ (a, 1) (b, 2) (c, 3) (d, 4) | (e, a, b, 5) (f, c, d, 6) ] interface = {}";
visiting("running out of memory gives a message", link(GROW, ONE_NODE), async (page) => {
  await page.click("#run");
  await sees(page, "#body", "memory");
  await sees(page, "#program", "Main = grow!");
});

visiting("work survives a reload, an example and a link", "", async (page) => {
  await append(page, "#program", "// mine");
  await page.reload();
  await page.waitForSelector(".token-comment");
  await press(page, "Tab");
  await append(page, "#program", " too");
  await sees(page, "#program", "// mine too");
  await page.click("#share");
  await page.waitForSelector("#sharing[open]");
  const shared = await page.$eval("input#link", (it) => it.value);
  await page.keyboard.press("Escape");
  await page.evaluate((fragment) => (location.hash = fragment), link("Main = skip", ONE_NODE));
  await sees(page, "#program", "Main = skip");
  await page.select("#examples", await page.$eval("optgroup:last-child option", (it) => it.value));
  await sees(page, "#host-size", "6 nodes");
  await append(page, "#program", "!");
  await sees(page, "#program", "// mine too!");

  const other = await (await browser.createBrowserContext()).newPage();
  await other.goto(shared);
  await other.waitForFunction(() => location.hash === "");
  await append(other, "#program", "?");
  await sees(other, "#program", "// mine too?");
});

const MARKUP = "</script><img src=x onerror=document.title=1>";
visiting("text from a link stays text", link(`// ${MARKUP}\nMain = skip`, `[ (0, "${MARKUP}") | ]`), async (page) => {
  await sees(page, "#headline", "Output");
  await page.click("#run");
  await sees(page, "#body", MARKUP);
  await page.click("#trace");
  const frame = await (await page.waitForSelector("#frame iframe"))?.contentFrame();
  assert.ok(frame);
  await frame.waitForFunction((text) => document.querySelector("#listing")?.textContent.includes(text), {}, MARKUP);
  assert.equal((await page.$("img[src=x]")) ?? (await frame.$("img[src=x]")), null);
});

visiting("a link that is cut short says so", link("Main = skip", ONE_NODE).slice(0, -9), async (page) => {
  await sees(page, "#notice", "damaged");
});

visiting("a table is opened, and a result saved", link("Main = skip", ONE_NODE), async (page) => {
  const table = join(folder, "roads.csv");
  writeFileSync(table, "from,to,km\nyork,leeds,39.5\n");
  await (await page.$("input#files"))?.uploadFile(table);
  await sees(page, "#host", "york");
  await sees(page, "#notice", "39.5");
  await page.click("#run");
  await sees(page, "#headline", "2 nodes");
  if (process.env.BROWSER_UNDER_TEST === "firefox") return; // Its driver cannot choose a folder for downloads.
  const session = await browser.target().createCDPSession();
  const browserContextId = page.browserContext().id;
  await session.send("Browser.setDownloadBehavior", { behavior: "allow", downloadPath: folder, browserContextId });
  await page.select("#body select", "dot");
  await page.click("#body .tools button:nth-of-type(2)");
  while (!existsSync(join(folder, "result.dot"))) await new Promise((resolve) => setTimeout(resolve, 50));
  assert.match(readFileSync(join(folder, "result.dot"), "utf8"), /"york" -> "leeds"/);
});

visiting("in half a screen all panes show, and Tab passes through them", "", async (page) => {
  await page.setViewport({ width: 640, height: 680 });
  const hidden = await page.$$eval("main > section, header > *", (all) =>
    all.map((it) => it.getBoundingClientRect()).filter((box) => box.right > 640 || box.bottom > 681 || box.height < 15),
  );
  assert.deepEqual(hidden, []);
  await page.click("#host-picture button");
  await page.waitForSelector("#enlarged[open] img");
  await page.keyboard.press("Escape");
  await page.focus("#run");
  const visited = new Set<string>();
  for (let presses = 0; presses < 60 && !visited.has("body"); presses++) {
    await page.keyboard.press("Tab");
    visited.add(await page.evaluate(() => document.activeElement?.closest("[id]")?.id ?? ""));
  }
  for (const id of ["trace", "explore", "examples", "share", "format", "program", "rules", "host", "body"]) {
    assert.ok(visited.has(id), id);
  }
});
