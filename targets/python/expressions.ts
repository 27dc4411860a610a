import { cutText, pythonString, wrapItems } from '../text/literals.js';

const INDENT = '    ';
const WIDTH = 76;

/** Python source that goes into a larger expression as it is. */
export class Code {
  constructor(readonly text: string) {}
}

/** A call with keyword arguments. Those that are undefined are left out. */
export function call(name: string, fields: Record<string, unknown>): Code {
  const items = Object.entries(fields)
    .filter(([, value]) => value !== undefined)
    .map(([key, value]) => `${key}=${python(value)}`);
  return new Code(enclose(`${name}(`, items, ')'));
}

/** A value as a Python expression, laid out over lines where it is long. */
export function python(value: unknown): string {
  if (value instanceof Code) return value.text;
  if (value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'number') return String(value);
  if (typeof value === 'string') return stringExpression(value);
  if (Array.isArray(value)) return enclose('[', value.map(python), ']');
  const members = Object.entries(value as object);
  return enclose(
    '{',
    members.map(([key, member]) => `${pythonString(key)}: ${python(member)}`),
    '}',
  );
}

function stringExpression(text: string): string {
  if (text.length <= WIDTH) return pythonString(text);
  const pieces = cutText(text, WIDTH).map((piece) => INDENT + pythonString(piece));
  return ['(', ...pieces, ')'].join('\n');
}

function enclose(open: string, items: string[], close: string): string {
  const line = open + items.join(', ') + close;
  if (line.length <= WIDTH && !line.includes('\n')) return line;
  const isFlat = items.every((item) => !/[\n(]$|\n|^\w+\(/.test(item));
  const lines = isFlat ? wrapItems(items, ',', WIDTH) : items.map((item) => `${item},`);
  const indented = lines.map((text) => INDENT + text.replaceAll('\n', `\n${INDENT}`));
  return [open, ...indented, close].join('\n');
}
