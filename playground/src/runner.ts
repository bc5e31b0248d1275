// Runs, traces and explorations, one at a time, on a worker of their own.

import { type Client, Stopped } from "./client";
import { byId, download, element, messageOf } from "./dom";
import { type Actions, type Output, errorOutput, exploreOutput, runOutput } from "./output";
import type { Goal, Job } from "./protocol";
import type { Workbench } from "./workbench";

/** A quicker job goes straight from the old output to the new. */
const PATIENCE = 250;

export class Runner {
  private readonly pane = byId("output", HTMLElement);
  private readonly headline = byId("headline", HTMLElement);
  private readonly detail = byId("detail", HTMLElement);
  private readonly body = byId("body", HTMLElement);
  private readonly stopButton = byId("stop", HTMLButtonElement);
  private readonly dialog = byId("steps", HTMLDialogElement);
  private latest: object | undefined;
  private hasChangedSinceStart = false;
  /** That of the last run, which a trace repeats until the work changes. */
  private ran: Job | undefined;

  constructor(
    private readonly client: Promise<Client>,
    private readonly workbench: Workbench,
    private readonly tell: (notice: string) => void,
  ) {}

  /** Notes that the output no longer belongs to the text. */
  outdate(): void {
    if (this.pane.dataset.tone !== undefined) this.pane.classList.add("outdated");
    this.ran = undefined;
    this.hasChangedSinceStart = true;
  }

  job(): Job {
    const work = this.workbench.work;
    return { ...work, seed: work.seed || String(crypto.getRandomValues(new Uint32Array(1))[0]) };
  }

  prepare(text: string): void {
    void this.client.then((client) => {
      client.prepare({ text, reflects: this.workbench.work.rootReflecting });
    });
  }

  run(): void {
    const job = (this.ran = this.job());
    void this.perform("Running", async (client) => {
      const start = performance.now();
      const ending = await client.ask("run", { job });
      const time = `${Math.round(performance.now() - start).toLocaleString("en")} ms`;
      this.show(runOutput(ending, this.actions(job)), ending.usedSeed ? `${time}, seed ${job.seed}` : time);
    });
  }

  explore(): void {
    const job = this.job();
    void this.perform("Exploring", async (client) => {
      this.show(exploreOutput(await client.ask("explore", { job }), this.actions(job)));
    });
  }

  trace(job = this.ran ?? this.job(), goal?: Goal): void {
    void this.perform("Tracing", async (client) => {
      const page = await (goal ? client.ask("traceOf", { job, goal }) : client.ask("trace", { job }));
      // The page has a script of its own, which gets no way to ours or to the student's storage.
      const frame = element("iframe", { title: "The steps of the run" });
      frame.sandbox.add("allow-scripts");
      frame.srcdoc = page;
      frame.onload = () => {
        frame.focus();
      };
      byId("frame", HTMLElement).replaceChildren(frame);
      byId("save-steps", HTMLButtonElement).onclick = () => {
        download("trace.html", page);
      };
      this.dialog.showModal();
    });
  }

  stop(): void {
    void this.client.then((client) => {
      client.stop();
    });
  }

  private actions(job: Job): Actions {
    return {
      trace: (goal) => {
        this.trace(job, goal);
      },
      useAsHost: (host) => {
        this.workbench.replace({ host });
      },
      save: (text, format) => {
        this.client
          .then((client) => client.ask("save", { text, format }))
          .then((file) => {
            download(`result.${format}`, file);
          })
          .catch((thrown: unknown) => {
            this.tell(messageOf(thrown));
          });
      },
    };
  }

  /** A new job takes the place of one that is still going. */
  private async perform(activity: string, work: (client: Client) => Promise<void>): Promise<void> {
    const token = (this.latest = {});
    this.hasChangedSinceStart = false;
    const start = performance.now();
    const status = byId("activity", HTMLElement);
    const clock = setInterval(() => {
      status.textContent = `${activity}… ${Math.floor((performance.now() - start) / 1000)} s`;
    }, PATIENCE);
    this.stopButton.disabled = false;
    try {
      const client = await this.client;
      client.stop();
      await work(client);
    } catch (thrown) {
      if (token !== this.latest) return;
      this.show(
        thrown instanceof Stopped
          ? { tone: "plain", headline: "Stopped", body: [element("p", {}, "Your text is as it was.")] }
          : errorOutput("This cannot be run", messageOf(thrown)),
      );
    } finally {
      clearInterval(clock);
      if (token === this.latest) {
        status.textContent = "";
        if (document.activeElement === this.stopButton) byId("run", HTMLButtonElement).focus();
        this.stopButton.disabled = true;
      }
    }
  }

  private show({ tone, headline, body }: Output, detail = ""): void {
    this.pane.dataset.tone = tone;
    this.pane.classList.toggle("outdated", this.hasChangedSinceStart);
    this.headline.textContent = headline;
    this.detail.textContent = detail;
    this.body.replaceChildren(...body.filter((child) => child !== false));
    this.body.scrollTop = 0;
  }
}
