/** An element that index.html is known to have. */
export function find<T extends HTMLElement = HTMLElement>(selector: string): T {
  const element = document.querySelector<T>(selector);
  if (!element) throw new Error(`the page has no ${selector}`);
  return element;
}

export function findAll<T extends HTMLElement = HTMLElement>(selector: string): T[] {
  return [...document.querySelectorAll<T>(selector)];
}

export function onClick(selector: string, listener: (element: HTMLElement) => void): void {
  for (const element of findAll(selector)) element.addEventListener('click', () => listener(element));
}
