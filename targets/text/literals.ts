/** A Python string in ASCII. */
export function pythonString(text: string): string {
  const escaped = text.replace(/[^ -~]|["\\]/gu, (character) => {
    if ('"\\'.includes(character)) return `\\${character}`;
    const code = character.codePointAt(0)!;
    return code > 0xffff ? `\\U${hex(code, 8)}` : `\\u${hex(code, 4)}`;
  });
  return `"${escaped}"`;
}

/** A C string of the text's UTF-8 bytes. A question mark is escaped, as it may start a trigraph. */
export function cString(text: string): string {
  const bytes = Buffer.from(text).toString('latin1');
  const escaped = bytes.replace(/[^ -~]|["\\?]/g, (byte) =>
    '"\\?'.includes(byte) ? `\\${byte}` : `\\${byte.charCodeAt(0).toString(8).padStart(3, '0')}`,
  );
  return `"${escaped}"`;
}

/** A C double that reads back to the same bits. */
export function cNumber(value: number): string {
  if (!Number.isFinite(value)) return value < 0 ? '-HUGE_VAL' : 'HUGE_VAL';
  return /[.e]/.test(String(value)) ? String(value) : `${value}.0`;
}

/** For comments and labels that have no escapes: one line of ASCII that ends no quote or comment. */
export function plainText(text: string): string {
  return text.replace(/[^\w .,:()+\-=%@#/[\]]|(?<=\/)\//gu, '_');
}

/** A name of letters, digits and underscores that starts with a letter. */
export function identifier(text: string): string {
  const name = text.replace(/[^A-Za-z0-9]+/g, '_').replace(/^_|_$/g, '');
  return /^[A-Za-z]/.test(name) ? name : `n_${name}`;
}

/** Gives each text an identifier of its own, distinct in any letter case, and the same each time. */
export function identifiers(reserved: string[] = [], longest = 64): (text: string) => string {
  const given = new Map<string, string>();
  const taken = new Set(reserved.map((name) => name.toLowerCase()));
  return (text) => {
    if (given.has(text)) return given.get(text)!;
    const stem = identifier(text).slice(0, longest);
    let name = stem;
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${stem}_${copy}`;
    taken.add(name.toLowerCase());
    given.set(text, name);
    return name;
  };
}

/** Joins items into lines of at most `width` characters. Every item is followed by `separator`. */
export function wrapItems(items: string[], separator = ',', width = 88): string[] {
  const lines: string[] = [];
  for (const item of items) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + item.length + separator.length < width) {
      lines[last] += ` ${item}${separator}`;
    } else {
      lines.push(item + separator);
    }
  }
  return lines;
}

/** Cuts a text into pieces of at most `length` characters. */
export function cutText(text: string, length = 80): string[] {
  return text.match(new RegExp(`.{1,${length}}`, 'gs')) ?? [];
}

function hex(code: number, digits: number): string {
  return code.toString(16).padStart(digits, '0');
}
