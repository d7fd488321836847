// Small helpers for the document, and the page's words in the present locale.

let words: Record<string, string> = {};

export function word(name: string): string {
  return words[name] ?? "";
}

/** Fills in every element that names a word, in `data-word` for its text or `data-hint` for its tooltip. */
export function setWords(given: Record<string, string>): void {
  words = given;
  for (const element of document.querySelectorAll<HTMLElement>("[data-word]")) {
    element.textContent = word(element.dataset.word ?? "");
  }
  for (const element of document.querySelectorAll<HTMLElement>("[data-hint]")) {
    const key = element.getAttribute("aria-keyshortcuts");
    element.title = word(element.dataset.hint ?? "") + (key ? ` (${key})` : "");
  }
  for (const element of document.querySelectorAll<HTMLElement>("[data-label]")) {
    element.setAttribute("aria-label", word(element.dataset.label ?? ""));
  }
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const element = document.createElement(tag);
  element.className = className;
  element.append(...children);
  return element;
}

/** Only for HTML from the engine, which has escaped all text. */
export function fromEngine(tag: "div" | "pre" | "span", className: string, html: string): HTMLElement {
  const element = make(tag, className);
  element.innerHTML = html;
  return element;
}

/** A message, with what it has between backticks set as code. */
export function withCode(message: string): (Node | string)[] {
  return message.split("`").map((piece, index) => (index % 2 === 0 ? piece : make("code", "", piece)));
}

/** How many characters of its own font fit across an element. */
export function columnsOf(element: HTMLElement): number {
  const style = getComputedStyle(element);
  const ruler = document.createElement("canvas").getContext("2d");
  if (!ruler || element.clientWidth === 0) return 80;
  ruler.font = `${style.fontSize} ${style.fontFamily}`;
  const room = element.clientWidth - parseFloat(style.paddingLeft) - parseFloat(style.paddingRight);
  return Math.max(1, Math.floor(room / ruler.measureText("0").width));
}

export function lastName(path: string): string {
  return path.split(/[/\\]/).pop() ?? path;
}

export function download(path: string, text: string): void {
  const link = make("a", "");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = lastName(path);
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}

/** Does `work` once calls have paused for so many milliseconds. */
export function debounced(milliseconds: number, work: () => void): () => void {
  let timer: ReturnType<typeof setTimeout> | undefined;
  return () => {
    clearTimeout(timer);
    timer = setTimeout(work, milliseconds);
  };
}
