// The menus of languages and of programs.

import { byId, lastName, make, word } from "./dom";
import type { Language, Scene } from "./protocol";
import type { Work } from "./storage";

/** The value of the entry that makes a new file. No file has this name. */
export const NEW_PROGRAM = "/";

function group(label: string, entries: [value: string, text: string][]): HTMLElement[] {
  const element = make("optgroup", "", ...entries.map(([value, text]) => new Option(text, value)));
  element.label = word(label);
  return entries.length > 0 ? [element] : [];
}

function named(names: string[]): [string, string][] {
  return [...new Set(names)].map((name) => [name, lastName(name)]);
}

export function drawMenus(languages: Language[], work: Work, { language }: Scene): void {
  const shelf = (name: string): HTMLElement[] => {
    const onShelf = languages.filter((entry) => entry.shelf === name);
    return group(name, onShelf.map((entry) => [entry.locator, entry.name]));
  };
  const current = languages.find((entry) => entry.locator === language.locator);
  const own = Object.keys(work.files).sort();
  const isListed = (name: string): boolean => languages.some((entry) => entry.locator === name);
  const ruleFiles = [...own.filter((name) => name.endsWith(".rules")), language.locator];
  const languageMenu = byId<HTMLSelectElement>("language");
  languageMenu.replaceChildren(
    ...["courses", "textbooks", "extensions"].flatMap(shelf),
    ...group("own", named(ruleFiles.filter((name) => !isListed(name)))),
  );
  languageMenu.value = language.locator;
  languageMenu.title = current?.about ?? "";

  // A variant of a language keeps the examples of the one whose name it has.
  const related = current ?? languages.find((entry) => entry.name === language.name);
  const examples = related?.examples.map(({ name }) => name) ?? [];
  const programs = [...own.filter((name) => !/\.(rules|session)$/.test(name)), work.program];
  const programMenu = byId<HTMLSelectElement>("example");
  programMenu.replaceChildren(
    ...group("examples", named(examples)),
    ...group("own", named(programs.filter((name) => !examples.includes(name)))),
    new Option(word("new"), NEW_PROGRAM),
  );
  programMenu.value = work.program;
}
