// Shows one step of an exported trace at a time. Every step is already in the page.
"use strict";

/** @param {string} id */
const byId = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const steps = document.querySelectorAll("section");
const lines = /** @type {NodeListOf<HTMLElement>} */ (document.querySelectorAll("#source li"));
const last = steps.length - 1;
let current = 0;

/**
 * Points at the line that the next redex comes from. The step holds that line with the redex marked.
 * @param {HTMLElement} step
 */
function showSourceLine(step) {
  const earlier = document.querySelector("#source li[aria-current]");
  if (earlier) {
    earlier.removeAttribute("aria-current");
    earlier.replaceChildren(earlier.textContent ?? "");
  }
  const marked = step.querySelector("template");
  const line = marked && lines[Number(marked.dataset.line) - 1];
  if (!marked || !line?.parentElement) return;
  line.replaceChildren(marked.content.cloneNode(true));
  line.setAttribute("aria-current", "true");
  line.parentElement.scrollTop = line.offsetTop - line.parentElement.clientHeight / 2;
}

/**
 * A wide derivation shrinks a little before it has to scroll.
 * @param {HTMLElement} step
 */
function fitDerivation(step) {
  const tree = /** @type {HTMLElement | null} */ (step.querySelector(".tree"));
  if (!tree?.parentElement) return;
  tree.style.zoom = "1";
  const fitting = (0.98 * tree.parentElement.clientWidth) / tree.scrollWidth;
  tree.style.zoom = String(Math.max(0.6, Math.min(1, fitting)));
}

/** @param {number} wanted */
function show(wanted) {
  steps[current].hidden = true;
  current = Math.max(0, Math.min(last, wanted));
  const step = steps[current];
  step.hidden = false;
  byId("slider").value = String(current);
  byId("position").textContent = `${step.dataset.step} / ${steps[last].dataset.step}`;
  byId("first").disabled = byId("back").disabled = current === 0;
  byId("next").disabled = byId("last").disabled = current === last;
  showSourceLine(step);
  fitDerivation(step);
}

function toggleFolding() {
  document.body.classList.toggle("unfolded");
  const button = byId("unfold");
  const label = button.textContent ?? "";
  button.textContent = button.dataset.other ?? "";
  button.dataset.other = label;
}

function toggleTheme() {
  const root = document.documentElement.style;
  const dark = root.colorScheme ? root.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  root.colorScheme = dark ? "light" : "dark";
}

byId("slider").max = String(last);
byId("slider").oninput = () => show(Number(byId("slider").value));
byId("first").onclick = () => show(0);
byId("back").onclick = () => show(current - 1);
byId("next").onclick = () => show(current + 1);
byId("last").onclick = () => show(last);
byId("unfold").onclick = toggleFolding;
byId("theme").onclick = toggleTheme;
addEventListener("click", (event) => {
  if (event.target instanceof Element && event.target.matches(".term .folded .fold")) toggleFolding();
});
addEventListener("resize", () => show(current));
addEventListener("keydown", (event) => {
  /** @type {Record<string, number | undefined>} */
  const moves = { ArrowLeft: current - 1, PageUp: current - 1, ArrowRight: current + 1, PageDown: current + 1, Home: 0, End: last };
  const wanted = moves[event.key];
  if (wanted !== undefined && !event.altKey && !event.ctrlKey && !event.metaKey) {
    event.preventDefault();
    show(wanted);
  }
});
show(0);
