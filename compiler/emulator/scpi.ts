/** An entry of an instrument's error queue. */
export class ScpiError extends Error {
  constructor(code: number, text: string) {
    super(`${code},"${text.replace(/[^ !#-~]/g, '_')}"`);
  }
}

export interface Command {
  /** From the root, without its first colon. */
  header: string;
  args: string[];
  block?: Buffer;
}

export type Answer = string | number | Buffer | void;

/** `suffix` is the number at the pattern's `#`, or 1. */
export type Handler = (command: Command, suffix: number) => Answer | Promise<Answer>;

/** Handlers by a header as manuals write it: `[SOURce#:]VOLTage:OFFSet`, `SYSTem:ERRor?`. */
export type Handlers = Record<string, Handler>;

const NEWLINE = 0x0a;

/** Takes one whole message from the start of `bytes`. A block in it may hold newlines. */
export function takeMessage(bytes: Buffer): { commands: Command[]; rest: Buffer } | undefined {
  const lineEnd = bytes.indexOf(NEWLINE);
  if (lineEnd < 0) return undefined;
  const line = bytes.toString('latin1', 0, lineEnd);
  const mark = /^[^"'#]*,\s*#([1-9])/.exec(line);
  if (!mark) return { commands: splitCommands(line), rest: bytes.subarray(lineEnd + 1) };
  const start = mark[0].length + Number(mark[1]);
  const end = start + (Number(line.slice(mark[0].length, start)) || 0);
  const messageEnd = bytes.indexOf(NEWLINE, end);
  if (messageEnd < 0) return undefined;
  const commands = splitCommands(mark[0].replace(/,\s*#\d$/, ''));
  if (commands.length > 0) commands[commands.length - 1].block = bytes.subarray(start, end);
  return { commands, rest: bytes.subarray(messageEnd + 1) };
}

/** After a semicolon, a header without a colon in front goes on from the one before it. */
function splitCommands(line: string): Command[] {
  let path = '';
  const units = line.match(/(?:"[^"]*"|'[^']*'|[^;])+/g) ?? [];
  return units
    .map((unit) => unit.trim())
    .filter(Boolean)
    .map((unit) => {
      const [written] = unit.split(/\s/, 1);
      const header = /^[:*]/.test(written) ? written.replace(/^:/, '') : path + written;
      if (!header.startsWith('*')) path = header.slice(0, header.lastIndexOf(':') + 1);
      const args = unit.slice(written.length).match(/(?:"[^"]*"|'[^']*'|[^,])+/g) ?? [];
      return { header, args: args.map((arg) => arg.trim().replace(/^(["'])(.*)\1$/, '$2')) };
    });
}

/** Finds the handler of a header in its short or long form, in any letter case. */
export function createDispatcher(handlers: Handlers): (command: Command) => ReturnType<Handler> {
  const table = Object.entries(handlers).map(([pattern, handler]) => ({
    matcher: patternToRegExp(pattern),
    handler,
  }));
  return (command) => {
    for (const { matcher, handler } of table) {
      const match = matcher.exec(command.header);
      if (match) return handler(command, Number(match[1] || 1));
    }
    throw new ScpiError(-113, `Undefined header; ${command.header.slice(0, 40)}`);
  };
}

function patternToRegExp(pattern: string): RegExp {
  const pieces: Record<string, string> = { '[': '(?:', ']': ')?', '#': '(\\d*)' };
  const source = pattern.replace(/[a-z]+|[[\]#*?]/g, (piece) =>
    /[a-z]/.test(piece) ? `(?:${piece})?` : (pieces[piece] ?? `\\${piece}`),
  );
  return new RegExp(`^${source}$`, 'i');
}

export function numberIn({ args: [text] }: Command, least = -Infinity, most = Infinity): number {
  if (text === undefined) throw new ScpiError(-109, 'Missing parameter');
  if (!/^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text)) {
    throw new ScpiError(-104, 'Data type error');
  }
  return checkRange(Number(text), least, most);
}

export function checkRange(value: number, least: number, most: number): number {
  const slack = 1e-9 * Math.abs(value);
  if (Number.isFinite(value) && value >= least - slack && value <= most + slack) return value;
  throw new ScpiError(-222, 'Data out of range');
}

/** Which of the words the first argument is. */
export function wordIn<Word extends string>(
  { args: [text = ''] }: Command,
  ...words: Word[]
): Word {
  const word = words.find((known) => patternToRegExp(known).test(text));
  if (word === undefined) throw new ScpiError(-224, 'Illegal parameter value');
  return word;
}

export function booleanIn(command: Command): boolean {
  return ['ON', '1'].includes(wordIn(command, 'ON', '1', 'OFF', '0'));
}

/** The channel of a list such as `(@2)`, or 1. */
export function channelIn({ args }: Command): number {
  return Number(/^\(@(\d+)\)$/.exec(args.at(-1) ?? '')?.[1] ?? 1);
}

export function toBlock(data: Buffer): Buffer {
  const length = String(data.length);
  return Buffer.concat([Buffer.from(`#${length.length}${length}`), data]);
}

/** A handler for a setting that the emulation accepts only at the values that it models. */
export function only(...words: string[]): Handler {
  return (command) => void wordIn(command, ...words);
}
