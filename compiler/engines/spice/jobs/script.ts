import { RESULTS_FILE, THEN } from '../sessions/session.js';

const MAX_LINE_COMMANDS = 64;
/** Keywords take a line of their own. */
const KEYWORD = /^(if |end$)/;

/** ngspice commands, packed onto few lines. */
export class Script {
  private readonly lines: string[][] = [];

  /** Starts a new line. */
  line(command: string): void {
    this.lines.push([command]);
  }

  add(command: string): void {
    const last = this.lines[this.lines.length - 1];
    const canJoin = !KEYWORD.test(command) && !KEYWORD.test(last[0]);
    if (canJoin && last.length < MAX_LINE_COMMANDS) last.push(command);
    else this.line(command);
  }

  /** In brackets, a number is read as a deck's is, and a MOSFET's model is not looked up anew. */
  set(name: string, value: number): void {
    this.add(`${name.startsWith('@model') ? 'altermod' : 'alter'} ${name} = [ ${value} ]`);
  }

  /** Runs some commands, and writes vectors of the plot that they leave, under a name. */
  plot(name: string, commands: readonly string[], vectors: readonly string[]): void {
    // A failed analysis may leave no plot, and ngspice crashes if its constants are renamed.
    for (const command of ['setplot new', ...commands]) this.add(command);
    // On a new line, as a line's variables are filled in before any of it runs.
    this.line(`set curplotname = ${name}`);
    this.add(`write ${RESULTS_FILE} ${vectors.join(' ')}`);
    this.add('destroy all');
  }

  /** Writes numbers that belong to no analysis. A plot must have a vector of its own. */
  writeApart(name: string, vectors: readonly string[]): void {
    this.plot(name, ['let mark = 0'], ['mark', ...vectors]);
  }

  text(): string {
    const lines = this.lines.map((commands) => commands.join(THEN));
    return ['*ng_script', '.control', ...lines, '.endc', ''].join('\n');
  }
}
