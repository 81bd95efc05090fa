/** Markup that is safe to put in a page. Only `markup` makes it, so plain strings always stay text. */
export class Markup {
  constructor(readonly source: string) {}
}

type Part = Markup | string | number | null | false | undefined | readonly Part[];

function render(part: Part): string {
  if (part instanceof Markup) return part.source;
  if (typeof part === 'number') return String(Number(part.toFixed(2)));
  if (typeof part === 'string')
    return part.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
  return part ? part.map(render).join('') : '';
}

/** A template for HTML or SVG. Text is escaped, and numbers are cut to two decimals. */
export function markup(strings: TemplateStringsArray, ...parts: Part[]): Markup {
  return new Markup(strings.reduce((source, next, i) => source + render(parts[i - 1]) + next));
}
