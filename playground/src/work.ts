// The student's work, and where it is kept: in the browser's storage, and in links.

import { pack, unpack } from "./packing";

export interface Work {
  program: string;
  host: string;
  /** Empty for a new one at each run. */
  seed: string;
  rootReflecting: boolean;
}

/** Work that an example, a file or a link has taken the place of. */
export interface Shelved {
  time: number;
  work: Work;
}

const PRESENT = "gp2-playground.work";
const SHELF = "gp2-playground.shelf";
const MOST_SHELVED = 12;
/** The digit is the version of the format, which is the packed JSON of a `Work`. */
const LINK = "#work1=";

export function haveSameText(a: Work, b: Work): boolean {
  return a.program === b.program && a.host === b.host;
}

function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === "object" && value !== null ? { ...value } : {};
}

/** Takes nothing on trust, as the value may come from a link. */
function asWork(value: unknown): Work | undefined {
  const { program, host, seed, rootReflecting } = fieldsOf(value);
  if (typeof program !== "string" || typeof host !== "string") return undefined;
  return { program, host, seed: typeof seed === "string" ? seed : "", rootReflecting: rootReflecting === true };
}

// A browser may forbid storage, and then even naming it throws.
type Store = "localStorage" | "sessionStorage";

function read(store: Store, key: string): unknown {
  try {
    return JSON.parse(window[store].getItem(key) ?? "null");
  } catch {
    return null;
  }
}

function write(store: Store, key: string, value: unknown): boolean {
  try {
    window[store].setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}

/** A tab's own work comes first, so that two tabs do not take each other's. */
export function restore(): Work | undefined {
  return asWork(read("sessionStorage", PRESENT)) ?? asWork(read("localStorage", PRESENT));
}

/** Says how much of the work will survive a reload. */
export function keep(work: Work): "all" | "program" | "nothing" {
  const store = (value: Work) =>
    [write("sessionStorage", PRESENT, value), write("localStorage", PRESENT, value)].includes(true);
  if (store(work)) return "all";
  return store({ ...work, host: "" }) ? "program" : "nothing";
}

/** The newest comes first. */
export function shelf(): Shelved[] {
  const stored = read("localStorage", SHELF);
  return (Array.isArray(stored) ? stored : []).flatMap((entry: unknown) => {
    const fields = fieldsOf(entry);
    const work = asWork(fields.work);
    return work && typeof fields.time === "number" ? [{ time: fields.time, work }] : [];
  });
}

/** Returns whether there was room. */
export function shelve(work: Work): boolean {
  const others = shelf().filter((entry) => !haveSameText(entry.work, work));
  return write("localStorage", SHELF, [{ time: Date.now(), work }, ...others].slice(0, MOST_SHELVED));
}

/** The part after `#` is never sent to the server. */
export async function linkTo(work: Work): Promise<string> {
  const packed = await pack(new TextEncoder().encode(JSON.stringify(work)), "deflate-raw");
  const letters = btoa(Array.from(packed, (byte) => String.fromCharCode(byte)).join(""));
  return new URL(LINK + letters.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", ""), location.href).href;
}

export async function fromLink(fragment: string): Promise<Work | undefined> {
  if (!fragment.startsWith(LINK)) return undefined;
  try {
    const letters = fragment.slice(LINK.length).replaceAll("-", "+").replaceAll("_", "/");
    const packed = Uint8Array.from(atob(letters), (letter) => letter.charCodeAt(0));
    const work = asWork(JSON.parse(new TextDecoder().decode(await unpack(packed, "deflate-raw"))));
    if (work) return work;
  } catch {
    // Whichever step has failed, the cause is the same.
  }
  throw new Error("This link is damaged. Perhaps it was cut short on its way to you.");
}
