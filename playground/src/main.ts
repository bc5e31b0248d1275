// Ties the page's controls to the workbench and the two workers.

import { Client, loadModule } from "./client";
import { byId, download, messageOf } from "./dom";
import { graphView, redraw, ruleView, sizeOf } from "./pictures";
import { Runner } from "./runner";
import { fromLink, linkTo } from "./work";
import { Workbench } from "./workbench";

/** Beyond this, mail programs and some browsers cut a link short. */
const LONG_LINK = 8000;

function tell(notice: string): void {
  byId("notice-text", HTMLElement).textContent = notice;
  byId("notice", HTMLElement).hidden = notice === "";
}

/** Makes a handler that shows what goes wrong. */
function handler(action: () => unknown): () => void {
  return () => {
    tell("");
    Promise.resolve()
      .then(action)
      .catch((thrown: unknown) => {
        tell(messageOf(thrown));
      });
  };
}

const module = loadModule();
// Typing is checked on a worker of its own, which a long run does not hold up.
const checker = module.then((it) => new Client(it));
let onChange: (() => void) | undefined = undefined;
const workbench = new Workbench(tell, () => onChange?.());
const runner = new Runner(module.then((it) => new Client(it)), workbench, tell);
onChange = () => {
  runner.outdate();
  for (const answer of document.querySelectorAll(".why")) answer.textContent = "";
};

async function startChecking(): Promise<void> {
  const client = await checker;
  const why = (rule: string) => client.ask("why", { job: runner.job(), rule });
  workbench.program.checkWith(async (text) => {
    const answer = await client.ask("checkProgram", { text });
    if (answer.rules) runner.prepare(text);
    redraw(byId("rules", HTMLElement), answer.rules?.map((rule) => ruleView(rule, why)));
    return answer;
  });
  workbench.host.checkWith(async (text) => {
    const { graph, ...marks } = await client.ask("checkHost", { text });
    redraw(byId("host-picture", HTMLElement), graph ? [graphView(graph, "The host")] : undefined);
    byId("host-size", HTMLElement).textContent = graph ? sizeOf(graph) : "";
    return marks;
  });
}

async function format(): Promise<void> {
  const text = workbench.program.text;
  const formatted = await (await checker).ask("format", { text });
  if (workbench.program.text === text) workbench.program.text = formatted;
}

async function open(files: File[]): Promise<void> {
  const changes: { program?: string; host?: string } = {};
  const warnings = [];
  for (const file of files) {
    const opened = await (await checker).ask("open", { name: file.name }, new Uint8Array(await file.arrayBuffer()));
    changes[opened.isProgram ? "program" : "host"] = opened.text;
    warnings.push(...opened.warnings);
  }
  workbench.replace(changes);
  if (warnings.length > 0) tell(warnings.join("\n"));
}

async function share(): Promise<void> {
  const link = await linkTo(workbench.work);
  const field = byId("link", HTMLInputElement);
  field.value = link;
  byId("long-link", HTMLElement).hidden = link.length < LONG_LINK;
  byId("copied", HTMLElement).textContent = "Copy it from here.";
  byId("sharing", HTMLDialogElement).showModal();
  field.select();
  try {
    await navigator.clipboard.writeText(link);
    byId("copied", HTMLElement).textContent = "It is on your clipboard.";
  } catch {
    // A page that is not served by HTTPS has no clipboard.
  }
}

/** A link's program is shown, and never run unasked. */
async function followLink(): Promise<void> {
  const work = await fromLink(location.hash);
  if (!work) return;
  workbench.replace(work);
  // Otherwise a reload would put it over the student's changes.
  history.replaceState(null, "", location.pathname + location.search);
}

const chooser = byId("files", HTMLInputElement);
const commands = {
  run: runner.run.bind(runner),
  stop: runner.stop.bind(runner),
  trace: runner.trace.bind(runner),
  explore: runner.explore.bind(runner),
  format,
  share,
  "open-program": chooser.click.bind(chooser),
  "open-host": chooser.click.bind(chooser),
  "save-program": () => {
    download("program.gp2", workbench.program.text);
  },
  "save-host": () => {
    download("graph.host", workbench.host.text);
  },
  dismiss: () => undefined,
};
for (const [id, command] of Object.entries(commands)) {
  byId(id, HTMLButtonElement).onclick = handler(() => command());
}

chooser.onchange = handler(() => {
  const files = Array.from(chooser.files ?? []);
  chooser.value = "";
  return open(files);
});

function shortcut({ key, code, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): (() => unknown) | undefined {
  if (key === "Enter" && (ctrlKey || metaKey)) {
    if (altKey) return commands.explore;
    return shiftKey ? commands.trace : commands.run;
  }
  if (key === "." && (ctrlKey || metaKey)) return commands.stop;
  return code === "KeyF" && shiftKey && altKey ? format : undefined;
}

// These two come before the editors, which have uses of their own for the events.
addEventListener(
  "keydown",
  (event) => {
    const command = document.querySelector("dialog[open]") ? undefined : shortcut(event);
    if (!command) return;
    event.preventDefault();
    event.stopPropagation();
    handler(() => command())();
  },
  { capture: true },
);
addEventListener(
  "drop",
  (event) => {
    const files = Array.from(event.dataTransfer?.files ?? []);
    if (files.length === 0) return;
    event.preventDefault();
    event.stopPropagation();
    handler(() => open(files))();
  },
  { capture: true },
);
addEventListener("dragover", (event) => {
  event.preventDefault();
});
addEventListener("hashchange", handler(followLink));

handler(followLink)();
startChecking().catch((thrown: unknown) => {
  const isFile = location.protocol === "file:";
  tell(isFile ? "This page must come from a web server, not from a file." : `The engine did not load: ${messageOf(thrown)}`);
});
