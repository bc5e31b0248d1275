// An editor whose colours and problems come from the engine's own lexer and checker.

import { closeBrackets, closeBracketsKeymap, autocompletion, completeAnyWord } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { bracketMatching } from "@codemirror/language";
import { type Diagnostic, lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { highlightSelectionMatches, searchKeymap } from "@codemirror/search";
import { EditorState, StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, drawSelection, keymap, lineNumbers } from "@codemirror/view";

import { button, counted, element, messageOf } from "./dom";
import type { Marks, Problem } from "./protocol";

const MOST_LISTED = 3;

const recolour = StateEffect.define<DecorationSet>();

/** Until the engine has seen a change, the old colours move with the text. */
const colours = StateField.define<DecorationSet>({
  create: () => Decoration.none,
  update: (old, change) => change.effects.find((it) => it.is(recolour))?.value ?? old.map(change.changes),
  provide: (field) => EditorView.decorations.from(field),
});

export class Editor {
  private readonly view: EditorView;
  private readonly problems = element("ul", { className: "problems" });
  private check: ((text: string) => Promise<Marks>) | undefined;
  private isChecking = false;

  constructor(parent: HTMLElement, name: string, onChange: () => void) {
    const extensions = [
      lineNumbers(),
      lintGutter(),
      history(),
      drawSelection(),
      bracketMatching(),
      closeBrackets(),
      autocompletion({ override: [completeAnyWord], activateOnTyping: false }),
      highlightSelectionMatches(),
      colours,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-label": name }),
      EditorState.languageData.of(() => [
        { commentTokens: { line: "//" }, closeBrackets: { brackets: ["(", "[", "{"] } },
      ]),
      // Tab is left alone, so that the keyboard can leave the editor.
      keymap.of([...closeBracketsKeymap, ...defaultKeymap, ...historyKeymap, ...searchKeymap, ...lintKeymap]),
      EditorView.updateListener.of((update) => {
        if (!update.docChanged) return;
        onChange();
        void this.refresh();
      }),
    ];
    this.view = new EditorView({ parent, extensions });
    this.problems.ariaLive = "polite";
    parent.append(this.problems);
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** This is one step for undo. */
  set text(insert: string) {
    if (insert === this.text) return;
    const changes = { from: 0, to: this.view.state.doc.length, insert };
    this.view.dispatch({ changes, annotations: isolateHistory.of("full"), scrollIntoView: true });
  }

  /** Has the text checked from now on. */
  checkWith(check: (text: string) => Promise<Marks>): void {
    this.check = check;
    void this.refresh();
  }

  /** One check is under way at a time. If the text has changed when it ends, another follows. */
  private async refresh(): Promise<void> {
    if (!this.check || this.isChecking) return;
    this.isChecking = true;
    let checked: Text;
    let marks: Marks;
    do {
      checked = this.view.state.doc;
      marks = await this.check(checked.toString()).catch((thrown: unknown): Marks => ({
        tokens: [],
        problems: [{ span: [0, 0], isError: true, message: messageOf(thrown), hints: [] }],
      }));
    } while (checked !== this.view.state.doc);
    this.isChecking = false;
    this.show(marks, checked);
  }

  private show({ tokens, problems }: Marks, text: Text): void {
    const ranges = tokens
      .filter(([, [from, to]]) => from < to && to <= text.length)
      .map(([kind, [from, to]]) => {
        const mark = kind === "Mark" ? ` mark-${text.sliceString(from, to)}` : "";
        return Decoration.mark({ class: `token-${kind.toLowerCase()}${mark}` }).range(from, to);
      });
    const diagnostics = problems.map((problem) => this.diagnostic(problem, text));
    this.view.dispatch({ effects: recolour.of(Decoration.set(ranges)) });
    this.view.dispatch(setDiagnostics(this.view.state, diagnostics));
    const more = diagnostics.length - MOST_LISTED;
    this.problems.replaceChildren(
      ...diagnostics.slice(0, MOST_LISTED).map((it) => this.entry(it, text)),
      ...(more > 0 ? [element("li", {}, `${counted(more, "more problem")}: press F8 for the next.`)] : []),
    );
  }

  private diagnostic({ span: [from, to], isError, message, hints }: Problem, text: Text): Diagnostic {
    const actions = hints.flatMap(({ edit }) => {
      if (!edit) return [];
      const apply = () => {
        // The place is right only in the text that was checked.
        if (this.view.state.doc !== text) return;
        this.view.dispatch({ changes: { from: edit.span[0], to: edit.span[1], insert: edit.text } });
        this.view.focus();
      };
      return [{ name: "Fix", apply }];
    });
    return {
      from: Math.min(from, text.length),
      to: Math.min(to, text.length),
      severity: isError ? "error" : "warning",
      message: [message, ...hints.map((hint) => `help: ${hint.message}`)].join("\n"),
      actions,
    };
  }

  private entry({ from, to, severity, message, actions = [] }: Diagnostic, text: Text): HTMLLIElement {
    const goThere = button(`Line ${text.lineAt(from).number}`, () => {
      this.view.dispatch({ selection: { anchor: Math.min(from, this.view.state.doc.length) }, scrollIntoView: true });
      this.view.focus();
    });
    const fixes = actions.map((action) =>
      button(action.name, () => {
        action.apply(this.view, from, to);
      }),
    );
    return element("li", { className: severity }, goThere, element("span", {}, message), ...fixes);
  }
}
