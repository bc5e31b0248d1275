// Runs the open program on a host that the user picks, as a task in the terminal.

import { mkdtemp, readFile, readdir, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import * as path from "node:path";

import * as vscode from "vscode";

export class Runner {
  /** The host that each program was last run on. */
  private readonly lastHosts = new Map<string, string>();

  constructor(private readonly command: string) {}

  async run(): Promise<void> {
    const files = await this.chooseFiles();
    if (files) {
      await this.execute("Run", ["run", ...files]);
    }
  }

  async trace(): Promise<void> {
    const files = await this.chooseFiles();
    if (!files) {
      return;
    }
    const folder = await mkdtemp(path.join(tmpdir(), "gp2-"));
    try {
      const page = path.join(folder, "trace.html");
      await this.execute("Trace", ["run", ...files, "--trace", page]);
      // Without a page the run did not start, and the terminal says why.
      const html = await readFile(page, "utf8").catch(() => undefined);
      if (html !== undefined) {
        showPage(`Trace of ${path.basename(files[0])}`, html);
      }
    } finally {
      await rm(folder, { recursive: true });
    }
  }

  /** The paths of the open program and of a host, both saved. */
  private async chooseFiles(): Promise<[string, string] | undefined> {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== "gp2" || document.isUntitled || isHost(document.fileName)) {
      void vscode.window.showErrorMessage("Open a GP 2 program that is saved in a file.");
      return undefined;
    }
    const program = document.fileName;
    const namesake = program.replace(/(\.gp2)?$/, ".host");
    const host = await pickHost(path.dirname(program), this.lastHosts.get(program) ?? namesake);
    if (host === undefined) {
      return undefined;
    }
    this.lastHosts.set(program, host);
    const edited = vscode.workspace.textDocuments.filter(
      (open) => open.isDirty && [program, host].includes(open.fileName),
    );
    const saved = await Promise.all(edited.map((open) => open.save()));
    return saved.every(Boolean) ? [program, host] : undefined;
  }

  /** Runs the command to its end. No shell is involved, so any file name is safe. */
  private async execute(name: string, args: string[]): Promise<void> {
    const process = new vscode.ProcessExecution(this.command, args, { cwd: tmpdir() });
    const task = new vscode.Task({ type: "gp2" }, vscode.TaskScope.Workspace, name, "GP 2", process);
    task.presentationOptions = { clear: true };
    await new Promise<void>((resolve, reject) => {
      const listener = vscode.tasks.onDidEndTask(({ execution }) => {
        if (execution.task.name === name && execution.task.source === task.source) {
          listener.dispose();
          resolve();
        }
      });
      vscode.tasks.executeTask(task).then(undefined, reject);
    });
  }
}

function isHost(file: string): boolean {
  return path.extname(file) === ".host";
}

/** Offers the hosts in a folder, with the likeliest first, and then any other file. */
async function pickHost(folder: string, likeliest: string): Promise<string | undefined> {
  const beside = (await readdir(folder)).filter(isHost).map((name) => path.join(folder, name));
  const isThere = await vscode.workspace.fs.stat(vscode.Uri.file(likeliest)).then(
    () => true,
    () => false,
  );
  const hosts = [...new Set(isThere ? [likeliest, ...beside] : beside)];
  const choice = await vscode.window.showQuickPick(
    [
      ...hosts.map((host) => ({ label: path.relative(folder, host), host })),
      { label: "Another file…", host: undefined },
    ],
    { placeHolder: "The host graph to run the program on" },
  );
  if (choice === undefined || choice.host !== undefined) {
    return choice?.host;
  }
  const picked = await vscode.window.showOpenDialog({ defaultUri: vscode.Uri.file(folder) });
  return picked?.[0]?.fsPath;
}

function showPage(title: string, html: string): void {
  const panel = vscode.window.createWebviewPanel("gp2.trace", title, vscode.ViewColumn.Beside, {
    enableScripts: true,
    retainContextWhenHidden: true,
    localResourceRoots: [],
  });
  panel.webview.html = html;
}
