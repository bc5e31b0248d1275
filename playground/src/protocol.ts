// What the page asks of the engine, and what it is answered. `../engine/src/lib.rs` is the other side.

/** A stretch of text, counted as JavaScript does. */
export type Span = [from: number, to: number];

export interface Problem {
  span: Span;
  isError: boolean;
  message: string;
  hints: { message: string; edit: { span: Span; text: string } | null }[];
}

/** What an editor shows on its text. */
export interface Marks {
  tokens: [kind: string, span: Span][];
  problems: Problem[];
}

export interface Rule {
  name: string;
  picture: string | null;
}

/** A graph has no picture if it is too large. */
export interface Sketch {
  nodes: number;
  edges: number;
  picture: string | null;
}

export interface Result extends Sketch {
  text: string;
}

export interface Job {
  program: string;
  host: string;
  seed: string;
  rootReflecting: boolean;
}

export type Ending = { graph: Result } | { failure: string; reasons: string[] } | { error: string };

export interface Findings {
  count: number;
  /** The first few. */
  results: Result[];
  canFail: boolean;
  canDiverge: boolean;
  error: string | null;
  stoppedBy: string | null;
  states: number;
}

export type Goal = { result: number } | "failure" | "error" | "divergence";

/** For each kind of request, its fields and its answer. */
interface Calls {
  checkProgram: [{ text: string }, Marks & { rules: Rule[] | null }];
  checkHost: [{ text: string }, Marks & { graph: Sketch | null }];
  format: [{ text: string }, string];
  open: [{ name: string }, { isProgram: boolean; text: string; warnings: string[] }];
  save: [{ text: string; format: string }, string];
  /** A worker does not pass this answer on. */
  prepare: [{ text: string; reflects: boolean }, null];
  run: [{ job: Job }, Ending & { usedSeed: boolean }];
  trace: [{ job: Job }, string];
  why: [{ job: Job; rule: string }, string];
  explore: [{ job: Job }, Findings];
  traceOf: [{ job: Job; goal: Goal }, string];
}

export type Kind = keyof Calls;
export type Fields<K extends Kind> = Calls[K][0];
export type Answer<K extends Kind> = Calls[K][1];

export interface Request {
  fields: { kind: Kind };
  file?: Uint8Array;
}

export type Reply = { answer: unknown } | { error: string };
