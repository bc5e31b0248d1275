// Builds the playground into `dist/`, which any web server can serve as it is.

import { execFileSync } from "node:child_process";
import { copyFileSync, existsSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { gzipSync } from "node:zlib";

import { build } from "esbuild";

const TARGET = "wasm32-unknown-unknown";

function buildEngine(): Buffer {
  const flags = ["--locked", "--package", "gp2-playground", "--profile", "playground", "--target", TARGET];
  execFileSync("cargo", ["build", ...flags], { stdio: "inherit" });
  const workspace = execFileSync("cargo", ["metadata", "--no-deps", "--format-version", "1"], { encoding: "utf8" });
  const { target_directory: folder } = JSON.parse(workspace) as { target_directory: string };
  return readFileSync(join(folder, TARGET, "playground", "gp2_playground.wasm"));
}

function examples(): { name: string; program: string; host: string }[] {
  const path = (name: string) => join("..", "examples", name);
  const names = readdirSync(path("")).flatMap((file) => (file.endsWith(".gp2") ? [basename(file, ".gp2")] : []));
  return names
    .filter((name) => existsSync(path(`${name}.host`)))
    .sort()
    .map((name) => ({
      name,
      program: readFileSync(path(`${name}.gp2`), "utf8"),
      host: readFileSync(path(`${name}.host`), "utf8"),
    }));
}

const engine = buildEngine();
rmSync("dist", { recursive: true, force: true });
await build({
  entryPoints: ["src/main.ts", "src/worker.ts", "src/style.css"],
  outdir: "dist",
  bundle: true,
  minify: true,
  target: "es2022",
  define: { EXAMPLES: JSON.stringify(examples()) },
});
copyFileSync("src/index.html", "dist/index.html");
writeFileSync("dist/engine.wasm.gz", gzipSync(engine, { level: 9 }));
console.log("The playground is in dist/. `npm run serve` serves it.");
