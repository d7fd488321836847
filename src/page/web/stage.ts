// The panel that a class looks at: the term, the state and the derivation.

import { byId, fromEngine, word } from "./dom";
import type { Scene } from "./protocol";
import { drawTree } from "./tree";

/** Brings the result of a button into view: a derivation may be below the edge, and `read ()` may have moved the page. */
export function scrollStage(before: Scene, after: Scene): void {
  if (before.shown && !after.shown) byId("scene").scrollTop = 0;
  byId(after.shown ? "why-panel" : "controls").scrollIntoView({ block: "nearest" });
}

/** A proof takes the whole stage, until the next entry. */
export function showProof(html: string): void {
  byId("proof").innerHTML = html;
  const open = byId("proof").querySelector<HTMLElement>(".case.open");
  byId("scene").scrollTop = 0;
  open?.scrollIntoView({ block: "nearest" });
}

export function drawStage({ run, store, buffers, shown, question, language, locale }: Scene): void {
  byId("question").innerHTML = question ?? "";
  byId("idle").hidden = run !== null || shown !== null;
  byId("moment").hidden = run === null;
  if (run) {
    byId("number").textContent = run.step.toLocaleString(locale);
    byId("arrival").replaceChildren(...(run.rules ? [`${word("by")} `, fromEngine("span", "", run.rules)] : [run.leap ?? word("start")]));
    byId("term").innerHTML = run.term;
    byId("ending").textContent = run.ending ?? "";
    byId("unfold").hidden = byId("term").querySelector(".whole") === null;
  }
  const slider = byId<HTMLInputElement>("position");
  slider.max = String(run?.reached ?? 0);
  slider.value = String(run?.step ?? 0);
  slider.disabled = !run?.reached;
  for (const id of ["first", "back", "step", "why"]) byId<HTMLButtonElement>(id).disabled = !language.hasSteps;
  byId("over").hidden = !language.hasCalls;

  byId("store").innerHTML = store ?? "";
  byId("buffers").innerHTML = run?.buffers ?? buffers;
  const tree = shown ?? run?.tree;
  byId("why-panel").hidden = !tree;
  byId("derivation").replaceChildren(...(tree ? [drawTree(tree)] : []));
}
