/** A name as YAML that reads back as the same text, inside brackets too. */
export function scalar(text: string): string {
  const isPlain = /^(?:[\w/+.]|-\d)[\w/+.*()%-]*$/.test(text) && !/^null$/i.test(text);
  return isPlain ? text : JSON.stringify(text);
}

export function list(texts: string[]): string {
  return `[${texts.map(scalar).join(', ')}]`;
}

export function oneOrList(texts: string[]): string {
  return texts.length === 1 ? scalar(texts[0]) : list(texts);
}
