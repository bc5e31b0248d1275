// Starts the language server, and offers the commands that run a program.

import * as vscode from "vscode";
import { LanguageClient } from "vscode-languageclient/node";

import { Runner } from "./runner";

export async function activate(context: vscode.ExtensionContext): Promise<void> {
  const command = vscode.workspace.getConfiguration("gp2").get("path", "gp2-jit");
  const runner = new Runner(command);
  const client = new LanguageClient(
    "gp2",
    "GP 2",
    { command, args: ["lsp"] },
    { documentSelector: [{ language: "gp2" }] },
  );
  context.subscriptions.push(
    client,
    vscode.commands.registerCommand("gp2.run", () => runner.run()),
    vscode.commands.registerCommand("gp2.trace", () => runner.trace()),
  );
  try {
    await client.start();
  } catch {
    const advice = "Install gp2-jit, or give its path in the setting gp2.path.";
    void vscode.window.showErrorMessage(`Cannot start "${command} lsp". ${advice}`);
  }
}
