// The thread on which an engine runs. Its first message is the module, and each later one a request.

import { Engine } from "./engine";
import type { Request } from "./protocol";

/** Browsers compile a function when it is first called. This calls most of them before the student does. */
const WARM_UP = {
  kind: "run",
  job: {
    program: `Main = (up; try cut else skip)!
      up(i: int; x: list) [ (a, i) (b, x) | (e, a, b, empty) ] => [ (a(R), i + 1 # red) (b, x : i) | (e, a, b, 1) ]
      interface = {a, b} where not edge(b, a) and i < 5
      cut(x: list) [ (a(R), x # any) | ] => [ (a, x) (n, "new") | (e, a, n, x) ] interface = {a}`,
    host: "[ (0, 1) (1, 2) | (0, 0, 1, empty) ]",
    seed: "0",
    rootReflecting: false,
  },
} as const;

self.onmessage = ({ data: module }: MessageEvent<WebAssembly.Module>) => {
  const engine = new Engine(module);
  engine.ask({ fields: WARM_UP });
  self.onmessage = ({ data: request }: MessageEvent<Request>) => {
    const reply = engine.ask(request);
    if (request.fields.kind !== "prepare") self.postMessage(reply);
  };
};
