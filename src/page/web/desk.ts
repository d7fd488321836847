// Keeps the two editors, the stage and the session in step with each other.

import * as log from "./console";
import { byId, columnsOf, debounced, download, lastName, setWords, word } from "./dom";
import { type Editor, fileEditor } from "./editor";
import { Engine, GivenUp } from "./engine";
import { drawMenus } from "./menus";
import { Prompt } from "./prompt";
import type { Language, Outcome, Reply, Scene } from "./protocol";
import { drawStage, scrollStage, showProof } from "./stage";
import { addFiles, emptyWork, type Preferences, store, unusedName, type Work } from "./storage";

export class Desk {
  readonly engine: Engine;
  readonly prompt: Prompt;
  readonly program: Editor;
  readonly rules: Editor;
  work: Work = emptyWork();
  languages: Language[] = [];
  /** It is set by `greet`, before anything can read it. */
  scene!: Scene;
  /** The tasks that have been asked for and have not ended. */
  private tasks = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private hasWarned = false;
  private readonly keepSoon = debounced(300, () => this.keep());

  constructor(
    module: WebAssembly.Module,
    readonly preferences: Preferences,
  ) {
    this.engine = new Engine(module, {
      surroundings: () => ({
        files: this.work.files,
        columns: { console: columnsOf(byId("log")), stage: columnsOf(byId("term-ruler")) },
      }),
      show: (replies) => this.show(replies),
      ask: () => this.prompt.read(),
    });
    this.prompt = new Prompt(this.engine, preferences.history, (text) => this.perform(() => this.typed(text)));
    this.program = fileEditor(
      byId("program"),
      (text) => this.engine.request("analyse", { field: "program", name: this.work.program, text }),
      (text) => this.programEdited(text),
    );
    this.rules = fileEditor(
      byId("rules"),
      (text) => this.engine.request("analyse", { field: "rules", name: this.rulesName(), text }),
      (text) => this.rulesEdited(text),
    );
  }

  /** Does a task after those that were asked for before it, and then stores the work. */
  perform(task: () => Promise<unknown>): void {
    this.tasks++;
    document.body.ariaBusy = "true";
    this.queue = this.queue.then(async () => {
      try {
        await task();
        await this.noteSession();
      } catch (error) {
        await this.explain(error);
      }
      log.endProgress();
      this.keep();
      document.body.ariaBusy = String(--this.tasks > 0);
    });
  }

  private async explain(error: unknown): Promise<void> {
    if (!(error instanceof GivenUp)) reportError(error);
    else if (error.reason === "overflow") await this.engine.request("overflow", {}).catch(reportError);
    else log.say(word(error.reason));
  }

  /** A session that is too large to save leaves the last one that was not. */
  private async noteSession(): Promise<void> {
    const { script } = await this.engine.request("save", {}).catch(() => ({ script: null }));
    if (script === null) return;
    const { isBuiltIn, locator, source } = this.scene.language;
    this.work.script = script;
    this.work.scriptFiles = isBuiltIn ? {} : { [locator]: source };
  }

  keep(): void {
    if (store(this.work, this.preferences) || this.hasWarned) return;
    this.hasWarned = true;
    log.say(word("unsaved"));
  }

  private show(replies: Reply[]): void {
    log.show(replies);
    for (const reply of replies) {
      if (reply.kind === "proof") showProof(reply.html);
      if (reply.kind === "entry") byId("proof").replaceChildren();
      if (reply.kind !== "download") continue;
      download(reply.name, reply.text);
      if (reply.name.endsWith(".session")) this.work.files[reply.name] = reply.text;
    }
  }

  /** Puts the page in a locale, and gives the words of welcome. */
  async greet(locale: string): Promise<string> {
    const { words, languages, welcome, scene } = await this.engine.request("greet", { locale });
    setWords(words);
    this.languages = languages;
    this.preferences.locale = document.documentElement.lang = scene.locale;
    await this.follow({ scene });
    return welcome;
  }

  /** Brings all that is shown up to date with what the session has just done. True if that was accepted. */
  async follow({ scene, refused }: Outcome): Promise<boolean> {
    const before: Scene | undefined = this.scene;
    this.scene = scene;
    const { language, file } = scene;
    if (language.locator !== before?.language.locator || language.source !== before.language.source) {
      this.work.rules = language.isBuiltIn ? null : language.locator;
      this.work.areRulesEdited = language.source !== this.rulesText();
      if (this.rules.text !== this.rulesText()) this.rules.open(this.rulesText());
    }
    if (file && (file.name !== before?.file?.name || file.text !== before.file.text)) {
      // A saved session brings its program with it.
      if (this.textOf(file.name) === undefined) this.work.files[file.name] = file.text;
      this.openProgram(file.name);
      this.work.isProgramEdited = file.text !== this.program.text;
    }
    this.draw();
    if (scene.locale !== this.preferences.locale) await this.greet(scene.locale);
    return !refused;
  }

  private draw(): void {
    const { run, file, prompt } = this.scene;
    this.prompt.setLabel(prompt);
    drawStage(this.scene);
    this.drawNames();
    this.program.markRedex(file?.text === this.program.text ? (run?.redex ?? null) : null);
    this.program.refresh();
  }

  private drawNames(): void {
    drawMenus(this.languages, this.work, this.scene);
    byId("program-name").textContent = lastName(this.work.program);
    byId("rules-name").textContent = lastName(this.rulesName());
    byId("load").classList.toggle("main", this.work.areRulesEdited);
    // The run of a text that has since been changed is dimmed, so that nobody takes it for the new one's.
    const isOutdated = this.work.isProgramEdited || this.work.areRulesEdited;
    byId("scene").classList.toggle("outdated", isOutdated && this.scene.run?.isOfFile === true);
  }

  rulesName(): string {
    return this.work.rules ?? `${this.scene.language.name}.rules`;
  }

  private rulesText(): string {
    return this.work.files[this.work.rules ?? ""] ?? this.scene.language.source;
  }

  textOf(name: string): string | undefined {
    const examples = this.languages.flatMap((language) => language.examples);
    return this.work.files[name] ?? examples.find((example) => example.name === name)?.text;
  }

  openProgram(name: string): void {
    const text = this.textOf(name) ?? "";
    if (name !== this.work.program || text !== this.program.text) this.program.open(text);
    this.work.program = name;
    this.work.isProgramEdited = true;
    this.drawNames();
  }

  openRules(name: string): void {
    this.work.rules = name;
    this.work.areRulesEdited = true;
    this.rules.open(this.rulesText());
    this.drawNames();
  }

  private programEdited(text: string): void {
    this.work.files[this.work.program] = text;
    this.work.isProgramEdited = true;
    this.drawNames();
    // An editor may not be changed while it is telling of a change.
    queueMicrotask(() => this.program.markRedex(null));
    this.keepSoon();
  }

  /** A built-in language cannot change, so the first edit makes a file of the user's own. */
  private rulesEdited(text: string): void {
    this.work.rules ??= unusedName(this.work.files, `my-${this.rulesName()}`);
    this.work.files[this.work.rules] = text;
    this.work.areRulesEdited = true;
    this.drawNames();
    this.keepSoon();
  }

  async enter(text: string): Promise<boolean> {
    return this.follow(await this.engine.request("enter", { text }));
  }

  private async typed(text: string): Promise<void> {
    this.prompt.remember(text.trim());
    const outcome = await this.engine.request("enter", { text });
    if (outcome.unfinished !== undefined) {
      // The whole entry will be remembered when it is finished.
      if (this.preferences.history.at(-1) === outcome.unfinished.trim()) this.preferences.history.pop();
      this.prompt.editor.replace(`${outcome.unfinished}\n${this.prompt.editor.text}`);
    }
    const before = this.scene.run;
    await this.follow(outcome);
    // A program that was just started at the prompt is the one that the buttons step, whatever the editor holds.
    const { run } = outcome.scene;
    if (run && !run.isOfFile && run.term !== before?.term) this.work.isProgramEdited = false;
  }

  /** Starts the editor's program, under the editor's rules or in the language that is named. */
  async start(locator?: string): Promise<boolean> {
    const rules = locator ?? (this.work.areRulesEdited ? this.work.rules : null);
    byId("proof").replaceChildren();
    const isStarted = await this.follow(await this.engine.request("start", { program: this.work.program, rules }));
    this.work.isProgramEdited = !isStarted;
    this.work.areRulesEdited &&= this.scene.language.source !== this.rules.text;
    this.drawNames();
    return isStarted;
  }

  /** Proves the theorems of the editor's rules. */
  async prove(): Promise<void> {
    const { areRulesEdited, rules } = this.work;
    if (areRulesEdited && !(await this.enter(`:lang ${rules}`))) return;
    this.work.areRulesEdited = false;
    await this.enter(":prove");
  }

  /** Gives a command to the run, which is first started again if an editor has changed. */
  async command(text: string): Promise<void> {
    const isOutdated = this.work.isProgramEdited || this.work.areRulesEdited || this.scene.run === null;
    const before = this.scene;
    if (!isOutdated || (await this.start())) await this.enter(text);
    scrollStage(before, this.scene);
  }

  /** Takes up work that was stored or shared. The user's other files stay. */
  async restore(work: Work): Promise<void> {
    addFiles(this.work.files, work.files);
    this.openProgram(work.program);
    const files = { ...this.work.files, ...work.scriptFiles };
    await this.follow(await this.engine.request("restore", { script: work.script, files }));
    this.openProgram(work.program);
    this.work.isProgramEdited = work.isProgramEdited;
    if (work.rules !== null && work.areRulesEdited) this.openRules(work.rules);
    this.draw();
  }
}
