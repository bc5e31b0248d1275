// The two editors with their settings: putting work there, and seeing that none is lost.

import { byId, element } from "./dom";
import { Editor } from "./editor";
import { type Work, haveSameText, keep, restore, shelf, shelve } from "./work";

/** The build puts in the files of `examples/`. */
declare const EXAMPLES: { name: string; program: string; host: string }[];

const FIRST_EXAMPLE = "two-colour";
const SAVING_DELAY = 200;

const examples = new Map(
  EXAMPLES.map(({ name, program, host }): [string, Work] => [name, { program, host, seed: "", rootReflecting: false }]),
);

export class Workbench {
  readonly program: Editor;
  readonly host: Editor;
  private readonly seed = byId("seed", HTMLInputElement);
  private readonly rootReflecting = byId("root-reflecting", HTMLInputElement);
  private readonly menu = byId("examples", HTMLSelectElement);
  private choices: Work[] = [];
  private saving: number | undefined;
  private wasKept = true;

  constructor(
    private readonly tell: (notice: string) => void,
    private readonly onChange: () => void,
  ) {
    const changed = () => {
      this.changed();
    };
    this.program = new Editor(byId("program", HTMLElement), "Program", changed);
    this.host = new Editor(byId("host", HTMLElement), "Host graph", changed);
    this.seed.oninput = this.rootReflecting.oninput = changed;
    this.menu.onchange = () => {
      const chosen = this.choices[Number(this.menu.value)];
      if (chosen) this.replace(chosen);
    };
    addEventListener("pagehide", () => {
      if (this.saving !== undefined) this.save();
    });
    const first = restore() ?? examples.get(FIRST_EXAMPLE);
    if (first) this.put(first);
  }

  get work(): Work {
    const { program, host, seed, rootReflecting } = this;
    return { program: program.text, host: host.text, seed: seed.value.trim(), rootReflecting: rootReflecting.checked };
  }

  /** The student's own text goes to the menu first. */
  replace(changes: Partial<Work>): void {
    const old = this.work;
    const work = { ...old, ...changes };
    const isOwn = ![work, ...examples.values()].some((other) => haveSameText(old, other));
    if (isOwn) {
      const isKept = shelve(old);
      this.tell(isKept ? "Your earlier work is in the menu." : "Undo in each editor brings your earlier text back.");
    }
    this.put(work);
  }

  private put(work: Work): void {
    this.seed.value = work.seed;
    this.rootReflecting.checked = work.rootReflecting;
    this.program.text = work.program;
    this.host.text = work.host;
    this.save();
  }

  private changed(): void {
    this.saving ??= window.setTimeout(() => {
      this.save();
    }, SAVING_DELAY);
    this.onChange();
  }

  private save(): void {
    clearTimeout(this.saving);
    this.saving = undefined;
    const work = this.work;
    const kept = keep(work);
    if (kept !== "all" && this.wasKept) {
      const lost = kept === "program" ? "The host is too large for this browser to keep" : "This browser keeps nothing";
      this.tell(`${lost} over a reload. Save it to a file.`);
    }
    this.wasKept = kept === "all";
    this.fillMenu(work);
  }

  private fillMenu(present: Work): void {
    this.choices = [];
    const option = (name: string, work: Work) => {
      const value = String(this.choices.push(work) - 1);
      return element("option", { value, selected: haveSameText(work, present) }, name);
    };
    const earlier = shelf().map(({ time, work }) => {
      const when = new Date(time).toLocaleString(undefined, { dateStyle: "short", timeStyle: "short" });
      return option(`${when}: ${work.program.trim().split("\n", 1).join().slice(0, 30)}`, work);
    });
    this.menu.replaceChildren(
      element("option", { value: "-1" }, "Your work"),
      element("optgroup", { label: "Examples" }, ...Array.from(examples, ([name, work]) => option(name, work))),
      ...(earlier.length > 0 ? [element("optgroup", { label: "Your earlier work" }, ...earlier)] : []),
    );
  }
}
