// One instance of the WebAssembly module. It needs nothing of a browser.

import type { Reply, Request } from "./protocol";

interface Exports {
  memory: WebAssembly.Memory;
  reserve(bytes: number): number;
  serve(requestBytes: number): void;
}

const OUT_OF_MEMORY = "The browser has no more memory for this. Try a smaller host.";
const TOO_DEEP = "The program is nested too deeply for this browser.";

/** An instance never gives memory back, so one that has grown beyond this is replaced. */
const MOST_KEPT_BYTES = 128 << 20;

export class Engine {
  private exports: Exports | undefined;
  private reply: Reply | undefined;

  constructor(private readonly module: WebAssembly.Module) {}

  ask({ fields, file }: Request): Reply {
    try {
      const exports = (this.exports ??= this.instantiate());
      const request = new TextEncoder().encode(JSON.stringify(fields));
      const length = request.length + (file?.length ?? 0);
      const address = exports.reserve(length) >>> 0;
      if (address === 0) return { error: OUT_OF_MEMORY };
      const input = new Uint8Array(exports.memory.buffer, address, length);
      input.set(request);
      if (file) input.set(file, request.length);
      exports.serve(request.length);
      if (exports.memory.buffer.byteLength > MOST_KEPT_BYTES) this.exports = undefined;
      return this.takeReply(OUT_OF_MEMORY);
    } catch (thrown) {
      this.exports = undefined;
      // A panic replies before it traps. A failed allocation only traps.
      return this.takeReply(/stack|recursion/.test(String(thrown)) ? TOO_DEEP : OUT_OF_MEMORY);
    }
  }

  private takeReply(otherwise: string): Reply {
    const reply = this.reply ?? { error: otherwise };
    this.reply = undefined;
    return reply;
  }

  private instantiate(): Exports {
    const host = {
      milliseconds: () => performance.now(),
      reply: (address: number, length: number) => {
        const bytes = new Uint8Array(exports.memory.buffer, address >>> 0, length >>> 0);
        this.reply = JSON.parse(new TextDecoder().decode(bytes)) as Reply;
      },
    };
    const exports = new WebAssembly.Instance(this.module, { host }).exports as unknown as Exports;
    return exports;
  }
}
