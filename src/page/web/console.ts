// The entries and their replies, one under another.

import { byId, fromEngine, make, withCode } from "./dom";
import type { Reply } from "./protocol";
import { drawTree, fitTrees } from "./tree";

const MOST_BLOCKS = 1000;

function append(blocks: HTMLElement[]): void {
  const log = byId("log");
  log.append(...blocks.slice(-MOST_BLOCKS));
  while (log.childElementCount > MOST_BLOCKS) log.firstElementChild?.remove();
  log.scrollTop = log.scrollHeight;
}

/** A run has no total, since nobody knows how many steps it will take. */
function showProgress(name: string, done: number, total: number | null): void {
  byId("progress").hidden = done === total;
  byId("progress-name").textContent = name;
  const bar = byId<HTMLProgressElement>("progress-bar");
  if (total === null) bar.removeAttribute("value");
  else bar.value = done / total;
}

export function endProgress(): void {
  showProgress("", 1, 1);
}

/** One of the page's own sentences. */
export function say(sentence: string): void {
  append([make("p", "remark", ...withCode(sentence))]);
}

export function show(replies: Reply[]): void {
  const blocks: HTMLElement[] = [];
  for (const reply of replies) {
    if (reply.kind === "entry") {
      blocks.push(make("pre", "entry", make("span", "quiet", `${reply.prompt}> `), fromEngine("span", "", reply.html)));
    } else if (reply.kind === "text") {
      blocks.push(fromEngine("pre", "", reply.html));
    } else if (reply.kind === "html") {
      blocks.push(fitTrees(fromEngine("div", "document", reply.html)));
    } else if (reply.kind === "tree") {
      blocks.push(drawTree(reply.tree));
    } else if (reply.kind === "progress") {
      showProgress(reply.name, reply.done, reply.total);
    }
  }
  if (blocks.length > 0) append(blocks);
}
