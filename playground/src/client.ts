// The page's end of a worker.

import { unpack } from "./packing";
import type { Answer, Fields, Kind, Reply } from "./protocol";

/** What a request is rejected with when the student stops it. */
export class Stopped extends Error {}

/** The module is stored packed, as a plain web space would send it as it is. */
export async function loadModule(): Promise<WebAssembly.Module> {
  const response = await fetch(new URL("engine.wasm.gz", document.baseURI));
  if (!response.ok) throw new Error(`engine.wasm.gz could not be loaded (${response.status}).`);
  const bytes = new Uint8Array(await response.arrayBuffer());
  // Some servers have the browser unpack it.
  const isPacked = bytes[0] === 0x1f;
  return WebAssembly.compile(isPacked ? await unpack(bytes, "gzip") : bytes);
}

export class Client {
  private worker: Worker;
  /** A worker answers in order. */
  private waiting: { resolve(answer: unknown): void; reject(reason: Error): void }[] = [];

  constructor(private readonly module: WebAssembly.Module) {
    this.worker = this.start();
  }

  ask<K extends Kind>(kind: K, fields: Fields<K>, file?: Uint8Array): Promise<Answer<K>> {
    return new Promise((resolve, reject) => {
      this.worker.postMessage({ fields: { kind, ...fields }, file });
      this.waiting.push({ resolve, reject });
    });
  }

  /** Has a program compiled, so that a run of it starts sooner. */
  prepare(fields: Fields<"prepare">): void {
    if (this.waiting.length === 0) this.worker.postMessage({ fields: { kind: "prepare", ...fields } });
  }

  /** Ends whatever the worker is doing. */
  stop(): void {
    if (this.waiting.length === 0) return;
    this.worker.terminate();
    this.rejectAll(new Stopped());
    this.worker = this.start();
  }

  private rejectAll(reason: Error): void {
    for (const request of this.waiting.splice(0)) request.reject(reason);
  }

  private start(): Worker {
    const worker = new Worker(new URL("worker.js", document.baseURI));
    worker.onmessage = ({ data: reply }: MessageEvent<Reply>) => {
      if (worker !== this.worker) return;
      const request = this.waiting.shift();
      if ("error" in reply) request?.reject(new Error(reply.error));
      else request?.resolve(reply.answer);
    };
    worker.onerror = () => {
      this.rejectAll(new Error("The engine has stopped. Reload the page: your text is kept."));
    };
    worker.postMessage(this.module);
    return worker;
  }
}
