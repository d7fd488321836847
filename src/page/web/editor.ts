// A CodeMirror editor whose highlights and underlined mistakes come from the engine.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintGutter, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension, StateEffect, StateField, Transaction } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, keymap, lineNumbers } from "@codemirror/view";
import { debounced, make, withCode } from "./dom";
import type { Analysis } from "./protocol";

/** In milliseconds: the pause in typing after which a text is analysed. */
const PAUSE = 120;
/** A longer text is neither highlighted nor checked as it is typed. */
const LONGEST = 200_000;

export type Analyser = (text: string) => Promise<Analysis>;

/** Marks that are set from outside, and move with the text until they are set again. */
function marks(): [StateField<DecorationSet>, (set: DecorationSet) => StateEffect<DecorationSet>] {
  const replace = StateEffect.define<DecorationSet>();
  const field = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (old, change) => change.effects.find((effect) => effect.is(replace))?.value ?? old.map(change.changes),
    provide: (self) => EditorView.decorations.from(self),
  });
  return [field, (set) => replace.of(set)];
}

const [highlights, setHighlights] = marks();
const [redex, setRedex] = marks();

function decorations(spans: Analysis["spans"], length: number): DecorationSet {
  const visible = spans.filter(([from, to]) => from < to && to <= length);
  return Decoration.set(visible.map(([from, to, name]) => Decoration.mark({ class: name }).range(from, to)), true);
}

export class Editor {
  readonly view: EditorView;
  /** Analyses the text again, as when the language has changed. */
  readonly refresh = debounced(PAUSE, () => void this.analyse());
  private readonly extensions: Extension;

  constructor(
    parent: HTMLElement,
    private readonly analyser: Analyser,
    extensions: Extension,
    private readonly onAnalysis: (analysis: Analysis) => void = () => {},
  ) {
    this.extensions = [
      extensions,
      history(),
      keymap.of([...defaultKeymap, ...historyKeymap]),
      highlights,
      redex,
      EditorView.lineWrapping,
      EditorView.contentAttributes.of({ "aria-labelledby": parent.getAttribute("aria-labelledby") ?? "" }),
      EditorView.updateListener.of((update) => update.docChanged && this.refresh()),
    ];
    this.view = new EditorView({ parent, extensions: this.extensions });
  }

  get text(): string {
    return this.view.state.doc.toString();
  }

  /** Shows another text, with a history of its own. */
  open(text: string): void {
    this.view.setState(EditorState.create({ doc: text, extensions: this.extensions }));
    this.refresh();
  }

  /** Changes the text in a way that can be undone, but that is not the user's own typing. */
  replace(text: string): void {
    const changes = this.view.state.changes({ from: 0, to: this.view.state.doc.length, insert: text });
    const selection = { anchor: changes.newLength };
    this.view.dispatch({ changes, selection, annotations: Transaction.remote.of(true) });
  }

  markRedex(place: [number, number] | null): void {
    const length = this.view.state.doc.length;
    const effects: StateEffect<unknown>[] = [setRedex(decorations(place ? [[...place, "redex"]] : [], length))];
    if (place && place[0] <= length) effects.push(EditorView.scrollIntoView(place[0], { yMargin: 40 }));
    this.view.dispatch({ effects });
  }

  private async analyse(): Promise<void> {
    const doc = this.view.state.doc;
    const nothing: Analysis = { spans: [], problems: [] };
    // A text that is too deep for the engine gets its message when it is started.
    const analysis = doc.length > LONGEST ? nothing : await this.analyser(this.text).catch(() => nothing);
    if (doc !== this.view.state.doc) return;
    const within = (offset: number): number => Math.min(offset, doc.length);
    const problems = analysis.problems.map((found) => ({ ...found, from: within(found.from), to: within(found.to) }));
    this.view.dispatch(setDiagnostics(this.view.state, problems), {
      effects: setHighlights(decorations(analysis.spans, doc.length)),
    });
    this.onAnalysis(analysis);
  }
}

/** An editor for a file. Its first mistake is also written under it, since a phone and a class cannot hover. */
export function fileEditor(parent: HTMLElement, analyser: Analyser, onEdit: (text: string) => void): Editor {
  const message = make("button", "problem");
  message.hidden = true;
  let place = 0;
  const showFirst = ({ problems }: Analysis): void => {
    const first = problems.find((problem) => problem.severity === "error") ?? problems[0];
    message.hidden = !first;
    message.replaceChildren(...withCode(first?.message ?? ""));
    message.dataset.severity = first?.severity;
    place = first?.from ?? 0;
  };
  const listener = EditorView.updateListener.of((update) => {
    const isTyped = update.transactions.some((change) => change.docChanged && !change.annotation(Transaction.remote));
    if (isTyped) onEdit(update.state.doc.toString());
  });
  // A dropped file is opened by the page, and not pasted into the text.
  const noDrop = EditorView.domEventHandlers({ drop: (event) => Boolean(event.dataTransfer?.files.length) });
  const forPage = keymap.of([{ key: "Mod-Enter", run: () => true }, ...lintKeymap.filter(({ key }) => key !== "F8")]);
  const editor = new Editor(parent, analyser, [lineNumbers(), lintGutter(), listener, noDrop, forPage], showFirst);
  message.addEventListener("click", () => {
    editor.view.dispatch({ selection: { anchor: Math.min(place, editor.text.length) }, scrollIntoView: true });
    editor.view.focus();
  });
  parent.append(message);
  return editor;
}
