// Runs the grammar in the engine that VS Code uses.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";

import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

const GRAMMAR = "syntaxes/gp2.tmLanguage.json";

const registry = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar: () =>
    Promise.resolve(textmate.parseRawGrammar(readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
});

/** Each piece of a line that is not space, with its scope, which is empty for plain text. */
async function scopes(line: string): Promise<[string, string][]> {
  const grammar = await registry.loadGrammar("source.gp2");
  assert(grammar);
  return grammar
    .tokenizeLine(line, textmate.INITIAL)
    .tokens.map((token): [string, string] => [
      line.slice(token.startIndex, token.endIndex).trim(),
      token.scopes[1]?.replace(/\.gp2$/, "") ?? "",
    ])
    .filter(([text]) => text !== "");
}

const CASES: [line: string, piece: string, scope: string][] = [
  ["Main = step!", "Main", "entity.name.function.procedure"],
  ["Main = step!", "!", "keyword.control"],
  ["Main = (R)", "R", "entity.name.function.procedure"],
  ["Main = if_any", "if_any", "variable.other"],
  ["step (x: list)", "step", "entity.name.function.rule"],
  ["step(x: list)", "list", "storage.type"],
  ["[ (n1(R), x) | ]", "n1", "variable.other"],
  ["[ (n1(R), x) | ]", "(R)", "storage.modifier"],
  ["(e1(B), n1, n2, 5 # dashed)", "dashed", "constant.language.mark"],
  ["(n1, empty <-1.5e3, 2>)", "1.5e3", "constant.numeric"],
  ['(n1, "𝔤 // \\" : x)', '"𝔤 // \\"', "string.quoted.double"],
  ["(n1, “pasted”)", "“pasted”", "string.quoted.double"],
  ['(n1, "open)', '"open)', "invalid.illegal.unclosed-string"],
  ["where indeg(n1) != 0", "indeg", "support.function"],
  ["where path(n1, n2)", "path", "support.function"],
  ["(n1, bound)", "bound", "variable.other"],
  ["path(x: list)", "path", "entity.name.function.rule"],
  ["Main = g_uniform:[r]", "g_uniform", "keyword.control"],
  ["where indeg(n1) != 0", "!=", "keyword.operator"],
  ['skip // if "a"', '// if "a"', "comment.line.double-slash"],
];

for (const [line, piece, scope] of CASES) {
  void test(`${piece} in ${line}`, async () => {
    assert.equal(new Map(await scopes(line)).get(piece), scope);
  });
}

void test("every keyword of the compiler's lexer is one here", async () => {
  const lexer = readFileSync("../../gp2-syntax/src/lexer.rs", "utf8");
  const reserved = lexer.slice(0, lexer.indexOf("contextual { Bound"));
  const keywords = reserved.match(/(?<=\b[A-Z]\w* = ")[a-z]+(?=",)/g) ?? [];
  assert(keywords.length > 25);
  for (const [keyword, scope] of await scopes(keywords.join(" "))) {
    assert.match(scope, /^(keyword|storage|constant|support)\./, keyword);
  }
});

void test("in the examples only brackets and separators are plain text", async () => {
  const names = readdirSync("../../examples").filter((name) => /\.(gp2|host)$/.test(name));
  assert(names.length > 0);
  for (const name of names) {
    for (const line of readFileSync(`../../examples/${name}`, "utf8").split("\n")) {
      for (const [text, scope] of await scopes(line)) {
        assert(scope === "" ? /^[\s()[\]{},;]+$/.test(text) : !scope.startsWith("invalid"), line);
      }
    }
  }
});
