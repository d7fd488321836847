// Draws a derivation as a tree. The name of a rule is a button that folds its premises.

import { fromEngine, make, word } from "./dom";
import type { Tree } from "./protocol";

/** So many nodes are unfolded at first, and at each press, from the root upwards. */
const MOST_UNFOLDED = 24;
/** A tree is shrunk no further than this, or it could not be read. */
const SMALLEST = 0.7;

/** The nodes above `root` whose premises are shown, by levels, as long as a whole level has room. */
function unfoldedFrom(tree: Tree, root: number): Set<number> {
  const unfolded = new Set([root]);
  let level = tree.nodes[root].premises;
  let shown = level.length;
  while (level.length > 0) {
    const above = level.flatMap((index) => tree.nodes[index].premises);
    shown += above.length;
    if (shown > MOST_UNFOLDED) break;
    for (const index of level) unfolded.add(index);
    level = above;
  }
  return unfolded;
}

function drawNode(tree: Tree, index: number, unfolded: Set<number>): HTMLElement {
  const node = tree.nodes[index];
  if (node.rule === null) return fromEngine("div", "", node.html);
  const premises = make("div", "premises");
  const conclusion = make("div", "conclusion", fromEngine("span", "", node.html));
  if (node.premises.length === 0) return make("div", "rule", premises, conclusion, make("div", "name", node.rule));

  const name = make("button", "name", node.rule);
  name.title = word("foldHint");
  const draw = (open: Set<number>): void => {
    name.ariaExpanded = String(open.has(index));
    if (open.has(index)) {
      premises.replaceChildren(...node.premises.map((premise) => drawNode(tree, premise, open)));
    } else {
      const dots = make("span", "fold", " ⋮ ");
      dots.addEventListener("click", () => name.click());
      premises.replaceChildren(dots);
    }
  };
  name.addEventListener("click", () => draw(name.ariaExpanded === "true" ? new Set() : unfoldedFrom(tree, index)));
  draw(unfolded);
  return make("div", "rule", premises, conclusion, name);
}

/** Shrinks a tree that is too wide. If it must still scroll, its middle is shown, since the root is there. */
function fit(drawn: HTMLElement, wide: HTMLElement): void {
  if (drawn.offsetWidth <= wide.clientWidth) return;
  drawn.style.zoom = String(Math.max(SMALLEST, (0.98 * wide.clientWidth) / drawn.offsetWidth));
  wide.scrollLeft = (wide.scrollWidth - wide.clientWidth) / 2;
}

/** Fits the trees in an element, once it is on the page. */
export function fitTrees(element: HTMLElement): HTMLElement {
  requestAnimationFrame(() => {
    for (const drawn of element.querySelectorAll<HTMLElement>(".wide > .tree")) fit(drawn, drawn.parentElement ?? drawn);
  });
  return element;
}

export function drawTree(tree: Tree): HTMLElement {
  const drawn = make("div", "tree", drawNode(tree, 0, unfoldedFrom(tree, 0)), fromEngine("div", "", tree.tower));
  return fitTrees(make("div", "derivation", make("div", "wide", drawn), fromEngine("div", "", tree.legend)));
}
