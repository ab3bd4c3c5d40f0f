/**
 * Stands in for the <style> elements that xterm.js makes, which a strict content security policy blocks.
 * The build has it make these instead, and their text goes to a constructed style sheet.
 */
export class AdoptedStyle extends HTMLElement {
  private readonly sheet = new CSSStyleSheet();

  override get textContent(): string {
    return '';
  }

  override set textContent(rules: string | null) {
    this.sheet.replaceSync(rules ?? '');
  }

  connectedCallback(): void {
    document.adoptedStyleSheets.push(this.sheet);
  }

  disconnectedCallback(): void {
    document.adoptedStyleSheets = document.adoptedStyleSheets.filter((sheet) => sheet !== this.sheet);
  }
}
