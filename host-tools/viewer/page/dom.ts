export function byId<Type extends HTMLElement = HTMLElement>(id: string): Type {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found as Type;
}

/** Strings become text nodes. The page never parses markup, so ids and payloads cannot become any. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** Leaves equal text alone, so that a screen reader does not say it again. */
export function setText(target: HTMLElement, text: string): void {
  if (target.textContent !== text) target.textContent = text;
}

/** A small button. `key` says what it does, and is unique in its panel. */
export function chip(text: string, key: string, onClick: () => void): HTMLButtonElement {
  const button = element('button', 'chip', text);
  button.type = 'button';
  button.dataset.key = key;
  button.addEventListener('click', onClick);
  return button;
}

/** Replaces a panel's content if it has changed, and keeps the keyboard's place in it. */
export function refill(panel: HTMLElement, children: readonly Node[]): void {
  const old = panel.childNodes;
  if (old.length === children.length && children.every((child, at) => child.isEqualNode(old[at]))) return;
  const focused = panel.contains(document.activeElement) ? (document.activeElement as HTMLElement) : undefined;
  panel.replaceChildren(...children);
  if (!focused || focused === panel) return;
  const buttons = [...panel.querySelectorAll('button')];
  (buttons.find(({ dataset }) => dataset.key === focused.dataset.key) ?? buttons[0])?.focus({ preventScroll: true });
}

/** Returns a function that says whether its arguments differ from those of its last call. */
export function changeDetector(): (...inputs: unknown[]) => boolean {
  let last: unknown[] | undefined;
  return (...inputs) => {
    const isSame = last !== undefined && inputs.every((input, at) => input === last?.[at]);
    last = inputs;
    return !isSame;
  };
}
