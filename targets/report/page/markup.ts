/** HTML that is safe as it stands. Anything else that goes into an element is escaped. */
export class Markup {
  constructor(readonly text: string) {}
}

export type Content = Markup | string | number | false | null | undefined | readonly Content[];
export type Attributes = Record<string, string | number | boolean | undefined>;

const VOID_ELEMENTS = new Set(['br', 'col', 'input', 'link', 'meta']);
/** Each begins a line, so that two reports can be compared with diff. */
const LINE_STARTS = new Set(['section', 'figure', 'p', 'li', 'tr', 'h2', 'h3', 'path', 'meta']);
const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** Control characters, and those that turn the direction of text, are shown by their code. */
function escape(text: string): string {
  return text.replace(
    /[&<>"\u202a-\u202e\u2066-\u2069]|[^\P{Cc}\n\t]/gu,
    (character) =>
      ENTITIES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function textOf(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (Array.isArray(content)) return content.map(textOf).join('');
  return content || content === 0 ? escape(String(content)) : '';
}

/** An HTML or SVG element. */
export function el(tag: string, attributes: Attributes, ...children: Content[]): Markup {
  let open = `${LINE_STARTS.has(tag) ? '\n' : ''}<${tag}`;
  for (const [name, value] of Object.entries(attributes)) {
    if (value === true) open += ` ${name}`;
    else if (value !== false && value !== undefined) open += ` ${name}="${escape(String(value))}"`;
  }
  return new Markup(VOID_ELEMENTS.has(tag) ? `${open}>` : `${open}>${textOf(children)}</${tag}>`);
}
