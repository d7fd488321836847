// What the menus and the buttons for files do.

import * as log from "./console";
import type { Desk } from "./desk";
import { byId, download, word } from "./dom";
import { NEW_PROGRAM } from "./menus";
import { addFiles, charactersOf, linkTo, takeLinkedWork, unusedName } from "./storage";

/** One byte more than the engine reads, so that it can tell that a file is too large. */
const MOST_FILE_BYTES = (16 << 20) + 1;

export type Tab = "program" | "rules";

export function currentTab(): Tab {
  return byId("rules").hidden ? "program" : "rules";
}

export function showTab(shown: Tab): void {
  for (const tab of ["program", "rules"]) {
    byId(tab).hidden = tab !== shown;
    byId(`${tab}-tab`).ariaPressed = String(tab === shown);
  }
}

export async function chooseLanguage(desk: Desk, locator: string): Promise<void> {
  const example = desk.languages.find((language) => language.locator === locator)?.examples[0];
  if (example) desk.openProgram(example.name);
  else desk.openRules(locator);
  // Edits that were never taken up stay in their file, which the menu lists.
  if (locator === desk.scene.language.locator && desk.scene.language.isBuiltIn) {
    desk.work.rules = null;
    desk.rules.open(desk.scene.language.source);
  }
  await desk.start(locator);
}

export async function chooseProgram(desk: Desk, name: string): Promise<void> {
  showTab("program");
  if (name === NEW_PROGRAM) {
    const unused = unusedName(desk.work.files, `${word("program").toLowerCase()}.${desk.scene.language.name}`);
    desk.work.files[unused] = "";
    desk.openProgram(unused);
    desk.program.view.focus();
  } else {
    desk.openProgram(name);
    await desk.start();
  }
}

async function openProgram(desk: Desk, name: string): Promise<void> {
  showTab("program");
  desk.openProgram(name);
  // `:load` changes the language only for a program that it accepts, and the editor needs it for one with mistakes.
  const language = desk.languages.find((entry) => name.toLowerCase().endsWith(`.${entry.locator}`));
  if (language && desk.scene.language.isBuiltIn && !desk.scene.language.name.startsWith(language.name)) {
    await desk.enter(`:lang ${language.locator}`);
  }
  await desk.enter(`:load ${name}`);
}

/** All the files are kept, since one may name another. Then the rules are taken up, and after them a program. */
export async function openFiles(desk: Desk, files: File[]): Promise<void> {
  const names: string[] = [];
  for (const file of files) {
    const bytes = await file.slice(0, MOST_FILE_BYTES).arrayBuffer().catch(() => null);
    if (bytes === null) {
      log.say(`${file.name}: ${word("unreadable")}`);
      continue;
    }
    const { text } = await desk.engine.request("decode", { name: file.name, bytes: charactersOf(bytes) });
    if (text === null) continue;
    addFiles(desk.work.files, { [file.name]: text });
    names.push(file.name);
  }
  const ruleFiles = names.filter((name) => name.endsWith(".rules"));
  const isExtended = (name: string): boolean => ruleFiles.some((other) => desk.work.files[other].includes(`${name}"`));
  const rules = ruleFiles.find((name) => !isExtended(name)) ?? ruleFiles[0];
  const other = names.find((name) => !name.endsWith(".rules"));
  if (rules) {
    showTab("rules");
    desk.openRules(rules);
    if (!(await desk.enter(`:lang ${rules}`))) return;
  }
  if (other?.endsWith(".session")) await desk.enter(`:load ${other}`);
  else if (other) await openProgram(desk, other);
}

export function downloadShown(desk: Desk): void {
  if (currentTab() === "program") download(desk.work.program, desk.program.text);
  else download(desk.rulesName(), desk.rules.text);
}

/** The editor goes back to the example or the built-in language, in a way that can be undone. */
export async function discardShown(desk: Desk): Promise<void> {
  const { work, scene } = desk;
  if (currentTab() === "program") {
    delete work.files[work.program];
    desk.program.replace(desk.textOf(work.program) ?? "");
    work.isProgramEdited = true;
    return;
  }
  if (work.rules === null) return;
  const original = desk.languages.find((language) => language.name === scene.language.name) ?? desk.languages[0];
  const discarded = desk.rules.text;
  delete work.files[work.rules];
  await desk.enter(`:lang ${original.locator}`);
  work.rules = desk.scene.language.isBuiltIn ? null : original.locator;
  work.areRulesEdited = false;
  work.isProgramEdited = true;
  desk.rules.open(discarded);
  desk.rules.replace(desk.scene.language.source);
}

export async function share(desk: Desk): Promise<void> {
  const field = byId<HTMLTextAreaElement>("link");
  field.value = await linkTo(desk.work);
  byId("copy").textContent = word("copy");
  byId<HTMLDialogElement>("share-dialog").showModal();
  field.select();
}

/** False if the link is damaged. */
export async function openLink(desk: Desk): Promise<boolean> {
  const work = await takeLinkedWork();
  if (work === null) {
    log.say(word("badLink"));
    return false;
  }
  // The link's example must not be hidden by the user's own version of it, which is kept under another name.
  const { files } = desk.work;
  if (work.program in files && !(work.program in work.files)) {
    files[unusedName(files, work.program)] = files[work.program];
    delete files[work.program];
  }
  await desk.restore(work);
  return true;
}
