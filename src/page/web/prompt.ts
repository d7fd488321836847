// The line at which entries are typed, with its history and its completion.

import { acceptCompletion, autocompletion, type CompletionContext, startCompletion } from "@codemirror/autocomplete";
import { insertNewline } from "@codemirror/commands";
import { type EditorView, keymap, tooltips } from "@codemirror/view";
import { byId } from "./dom";
import { Editor } from "./editor";
import type { Engine } from "./engine";

const MOST_ENTRIES = 500;
const LONGEST_ENTRY = 16_000;

export class Prompt {
  readonly editor: Editor;
  /** How many entries back the shown one is. At 0 it is the draft. */
  private recalled = 0;
  private draft = "";
  private label = "";
  /** Set while a program waits for a number. */
  private reader: ((line: string | null) => void) | null = null;

  constructor(
    private readonly engine: Engine,
    private readonly history: string[],
    private readonly onEntry: (text: string) => void,
  ) {
    const keys = keymap.of([
      { key: "Enter", run: () => this.submit(), shift: insertNewline },
      { key: "Tab", run: (view) => this.complete(view) },
      { key: "ArrowUp", run: (view) => this.isOnLine(view, 1) && this.recall(1) },
      { key: "ArrowDown", run: (view) => this.isOnLine(view, view.state.doc.lines) && this.recall(-1) },
    ]);
    const completion = autocompletion({
      activateOnTyping: false,
      icons: false,
      aboveCursor: true,
      interactionDelay: 0,
      override: [(context) => this.candidates(context)],
    });
    const analyser = (text: string) => engine.request("analyse", { field: "prompt", name: "", text });
    this.editor = new Editor(byId("entry"), analyser, [completion, keys, tooltips({ parent: document.body })]);
  }

  setLabel(label: string): void {
    this.label = label;
    byId("prompt").textContent = `${this.reader ? "read" : label}>`;
  }

  /** Waits for a line for `read ()`. What was being typed comes back afterwards, and so does the focus. */
  async read(): Promise<string | null> {
    const draft = this.editor.text;
    const line = new Promise<string | null>((give) => (this.reader = give));
    document.body.classList.add("reading");
    this.setLabel(this.label);
    this.editor.replace("");
    const focused = document.activeElement;
    this.editor.view.focus();
    byId("line").scrollIntoView({ block: "nearest" });
    const typed = await line;
    if (focused instanceof HTMLElement) focused.focus({ preventScroll: true });
    this.reader = null;
    document.body.classList.remove("reading");
    this.setLabel(this.label);
    this.editor.replace(draft);
    return typed;
  }

  cancelRead(): void {
    this.reader?.(null);
  }

  remember(entry: string): void {
    if (entry === "" || entry.length > LONGEST_ENTRY || entry === this.history.at(-1)) return;
    this.history.push(entry);
    this.history.splice(0, this.history.length - MOST_ENTRIES);
  }

  submit(): boolean {
    const text = this.editor.text;
    if (this.reader) {
      this.reader(text);
    } else {
      this.recalled = 0;
      this.editor.replace("");
      this.onEntry(text);
    }
    return true;
  }

  private isOnLine(view: EditorView, line: number): boolean {
    return view.state.doc.lineAt(view.state.selection.main.head).number === line;
  }

  private recall(back: number): boolean {
    const wanted = this.recalled + back;
    if (wanted < 0 || wanted > this.history.length) return true;
    if (this.recalled === 0) this.draft = this.editor.text;
    this.recalled = wanted;
    this.editor.replace(wanted === 0 ? this.draft : this.history[this.history.length - wanted]);
    return true;
  }

  /** On an empty line Tab moves the focus, so that a keyboard can leave the prompt. */
  private complete(view: EditorView): boolean {
    if (this.editor.text.trim() === "") return false;
    if (!acceptCompletion(view)) void this.completeOrList(view);
    return true;
  }

  /** As in the terminal, an only candidate is put in at once. */
  private async completeOrList(view: EditorView): Promise<void> {
    const { doc, selection } = view.state;
    const to = selection.main.head;
    const { start, candidates } = await this.engine.request("complete", { before: doc.sliceString(0, to) });
    if (doc !== view.state.doc) return;
    if (candidates.length === 1) {
      const [insert] = candidates;
      view.dispatch({ changes: { from: start, to, insert }, selection: { anchor: start + insert.length } });
    } else {
      startCompletion(view);
    }
  }

  private async candidates(context: CompletionContext) {
    const found = await this.engine.request("complete", { before: context.state.sliceDoc(0, context.pos) });
    return { from: found.start, options: found.candidates.map((label) => ({ label })), filter: false };
  }
}
