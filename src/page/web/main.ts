// Starts the page, and connects its buttons and keys.

import * as actions from "./actions";
import * as log from "./console";
import { Desk } from "./desk";
import { byId, debounced, word } from "./dom";
import { bytesOf, hasLink, type Preferences, storedPreferences, storedWork } from "./storage";

const ZOOM = { least: 0.7, most: 2.2, factor: 1.12 };

/** The buttons that are commands of the REPL. */
const COMMANDS = { first: ":goto 0", back: ":back", step: ":step", over: ":over", run: ":run", why: ":why", type: ":derive" };

async function compiledEngine(): Promise<WebAssembly.Module> {
  const packed = new Blob([bytesOf(byId("engine").textContent ?? "")]);
  const bytes = await new Response(packed.stream().pipeThrough(new DecompressionStream("gzip"))).arrayBuffer();
  return WebAssembly.compile(bytes);
}

function applyLook({ theme, zoom }: Preferences): void {
  document.documentElement.style.colorScheme = theme ?? "";
  document.documentElement.style.setProperty("--zoom", String(zoom));
}

function onClick(id: string, action: () => void): void {
  byId(id).addEventListener("click", action);
}

function connectRun(desk: Desk): void {
  for (const [id, command] of Object.entries(COMMANDS)) onClick(id, () => desk.perform(() => desk.command(command)));
  onClick("load", () => desk.perform(() => desk.start()));
  onClick("prove", () => desk.perform(() => desk.prove()));
  onClick("stop", () => {
    desk.prompt.cancelRead();
    desk.engine.stop();
  });
  onClick("submit", () => desk.prompt.submit());
  onClick("unfold", () => (byId("unfold").ariaPressed = String(byId("term").classList.toggle("unfolded"))));
  const slider = byId<HTMLInputElement>("position");
  slider.addEventListener("change", () => {
    const step = slider.value;
    desk.perform(() => desk.enter(`:goto ${step}`));
  });
}

function connectFiles(desk: Desk): void {
  const onChoice = (id: string, action: (desk: Desk, value: string) => Promise<void>): void => {
    const menu = byId<HTMLSelectElement>(id);
    menu.addEventListener("change", () => {
      const value = menu.value;
      desk.perform(() => action(desk, value));
    });
  };
  onChoice("language", actions.chooseLanguage);
  onChoice("example", actions.chooseProgram);
  onClick("program-tab", () => actions.showTab("program"));
  onClick("rules-tab", () => actions.showTab("rules"));
  onClick("download", () => actions.downloadShown(desk));
  onClick("discard", () => desk.perform(() => actions.discardShown(desk)));
  onClick("share", () => desk.perform(() => actions.share(desk)));
  onClick("copy", async () => {
    const link = byId<HTMLTextAreaElement>("link");
    link.select();
    await navigator.clipboard.writeText(link.value);
    byId("copy").textContent = word("copied");
  });

  const open = (files: File[]): void => desk.perform(() => actions.openFiles(desk, files));
  const chooser = byId<HTMLInputElement>("chooser");
  onClick("open", () => chooser.click());
  chooser.addEventListener("change", () => {
    open([...(chooser.files ?? [])]);
    chooser.value = "";
  });
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    open([...event.dataTransfer.files]);
  });
  addEventListener("hashchange", () => hasLink() && desk.perform(() => actions.openLink(desk)));
  addEventListener("pagehide", () => desk.keep());
}

function connectLook(desk: Desk): void {
  const { preferences } = desk;
  const refit = debounced(150, () => desk.perform(async () => desk.follow(await desk.engine.request("look", {}))));
  const change = (changes: Partial<Preferences>): void => {
    applyLook(Object.assign(preferences, changes));
    refit();
  };
  const zoomBy = (factor: number): void =>
    change({ zoom: Math.min(ZOOM.most, Math.max(ZOOM.least, preferences.zoom * factor)) });
  onClick("larger", () => zoomBy(ZOOM.factor));
  onClick("smaller", () => zoomBy(1 / ZOOM.factor));
  onClick("theme", () => {
    const isDark = preferences.theme ? preferences.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    change({ theme: isDark ? "light" : "dark" });
  });
  onClick("locale", () => desk.perform(() => desk.greet(preferences.locale === "en" ? "pt-BR" : "en")));
  onClick("present", () => {
    byId("present").ariaPressed = String(document.body.classList.toggle("presenting"));
    refit();
  });
  onClick("keys", () => byId<HTMLDialogElement>("keys-dialog").showModal());
  addEventListener("resize", refit);
}

/** The button that a key stands for. Keys that move a cursor count only where there is none. */
function buttonFor(event: KeyboardEvent): string | undefined {
  if (document.querySelector("dialog[open]") || event.altKey) return undefined;
  const isCtrlC = event.ctrlKey && event.key === "c" && getSelection()?.isCollapsed;
  if (event.key === "Escape" || isCtrlC) return document.body.ariaBusy === "true" ? "stop" : undefined;
  if (event.ctrlKey || event.metaKey) return event.key === "Enter" ? "load" : undefined;
  if (event.key === "F8") return event.shiftKey ? "back" : "step";
  if (event.key === "F9") return "run";
  if ((event.target as Element).closest(".cm-editor, input, select, .wide, #log")) return undefined;
  return { ArrowRight: "step", PageDown: "step", ArrowLeft: "back", PageUp: "back" }[event.key];
}

async function openFirstWork(desk: Desk): Promise<void> {
  const stored = storedWork();
  // It is taken over at once, so that a reload while the session is being rebuilt stores it again.
  if (stored) desk.work = { ...stored };
  log.say(await desk.greet(desk.preferences.locale));
  document.body.classList.remove("starting");
  if (hasLink() && (await actions.openLink(desk))) return;
  if (stored) await desk.restore(stored);
  else await actions.chooseProgram(desk, desk.languages[0].examples[0].name);
}

async function main(): Promise<void> {
  const preferences = storedPreferences();
  applyLook(preferences);
  const desk = new Desk(await compiledEngine(), preferences);
  connectRun(desk);
  connectFiles(desk);
  connectLook(desk);
  addEventListener("keydown", (event) => {
    const button = buttonFor(event);
    if (!button) return;
    event.preventDefault();
    // A key that is held down must not pile up steps faster than they are shown.
    if (!event.repeat || document.body.ariaBusy !== "true") byId(button).click();
  });
  desk.perform(() => openFirstWork(desk));
}

main().catch((error: unknown) => {
  byId("unsupported").hidden = false;
  reportError(error);
});
