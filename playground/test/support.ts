// The built playground, as Node.js or a browser meets it.

import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, delimiter, extname, join } from "node:path";
import { gunzipSync } from "node:zlib";

import puppeteer, { type Browser } from "puppeteer-core";

import { Engine } from "../src/engine";

export function startEngine(): Engine {
  return new Engine(new WebAssembly.Module(gunzipSync(readFileSync("dist/engine.wasm.gz"))));
}

/** A plain web space: it has the folder below its root, and knows nothing of WebAssembly. */
export async function serve(): Promise<{ address: string; close(): void }> {
  const types: Record<string, string> = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
  const server = createServer(({ url = "" }, response) => {
    const path = join("dist", url.endsWith("/") ? "index.html" : basename(url));
    if (!url.startsWith("/course/") || !existsSync(path)) response.writeHead(404).end();
    else response.writeHead(200, { "content-type": types[extname(path)] ?? "text/plain" }).end(readFileSync(path));
  });
  await new Promise<void>((resolve) => server.listen(0, "127.0.0.1", resolve));
  const address = `http://127.0.0.1:${(server.address() as AddressInfo).port}/course/`;
  return { address, close: () => server.close() };
}

function onPath(...names: string[]): string {
  const folders = (process.env.PATH ?? "").split(delimiter);
  const found = names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
  if (found === undefined) throw new Error(`there is no ${names.join(" or ")} on the PATH`);
  return found;
}

/** Chromium, unless BROWSER_UNDER_TEST is `firefox`. */
export function launch(): Promise<Browser> {
  if (process.env.BROWSER_UNDER_TEST === "firefox") {
    return puppeteer.launch({ browser: "firefox", executablePath: onPath("firefox", "firefox-esr") });
  }
  const args = ["--disable-gpu", "--disable-quic", "--disable-component-update"];
  if (process.getuid?.() === 0) args.push("--no-sandbox");
  return puppeteer.launch({ executablePath: onPath("chromium", "google-chrome"), args });
}
