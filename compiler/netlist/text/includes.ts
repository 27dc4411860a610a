import { homedir } from 'node:os';
import { basename, dirname, isAbsolute, join, resolve } from 'node:path';
import { fail } from '../../../runtime/problems.js';
import { suggestName } from '../../../runtime/text/suggest.js';
import type { Place } from '../../../schemas/problem.js';
import { checkLimit } from '../limits.js';
import type { Dialect, Netlist } from '../netlist.js';
import { type ProblemList, quote } from '../problem-list.js';
import { argumentsOf, type SourceFile, splitSourceFile } from './source-file.js';
import type { Statement } from './statements.js';

/** A `.lib file section` outside any section: what a corner may replace. */
export interface LibraryCall {
  file: SourceFile;
  section: string;
}

export interface Listing {
  title: string;
  dialect: Dialect;
  /** With every include and library call replaced by what it names. */
  statements: Statement[];
  libraryCalls: LibraryCall[];
}

/** LTspice and PSpice call their own libraries from every netlist, whether or not a part comes from them. */
const OWN_LIBRARY = /^(standard\.(dio|bjt|mos|jft)|nomd?\.lib)$/i;

const VARIABLE = /^~(?=\/)|\$\w+|\$\{\w+\}/g;

/** `sections` replaces the section of some library calls, by their index. */
export function readListing(
  origin: Netlist['origin'],
  problems: ProblemList,
  sections?: Map<number, string>,
): Listing {
  return new Includer(origin, problems, sections).read();
}

class Includer {
  private readonly statements: Statement[] = [];
  private readonly libraryCalls: LibraryCall[] = [];
  private readonly open: Statement[][] = [];
  private includes = 0;

  constructor(
    private readonly origin: Netlist['origin'],
    private readonly problems: ProblemList,
    private readonly sections?: Map<number, string>,
  ) {}

  read(): Listing {
    const { path, options } = this.origin;
    const top = this.load(path, options.wantedAt);
    this.expand(top.statements, { file: path }, false);
    const { statements, libraryCalls } = this;
    return { title: top.title, dialect: top.dialect, statements, libraryCalls };
  }

  private load(path: string, wantedAt?: Place, inherited?: Dialect): SourceFile {
    const { inputs, options, files } = this.origin;
    const key = resolve(path);
    const file =
      files.get(key) ??
      splitSourceFile(inputs.read(path, wantedAt), path, options.dialect, inherited, this.problems);
    files.set(key, file);
    return file;
  }

  private expand(statements: Statement[], from: Place, inSection: boolean): void {
    if (this.open.includes(statements)) {
      fail('include-cycle', 'this line includes the file or section that it came from', from);
    }
    checkLimit('includeDepth', this.open.length, from);
    checkLimit('includes', this.includes++, from);
    checkLimit('statements', this.statements.length + statements.length, from);
    this.open.push(statements);
    for (const statement of statements) {
      if (/^\.(inc|incl|include|lib)$/.test(statement.keyword)) this.include(statement, inSection);
      else this.statements.push(statement);
    }
    this.open.pop();
  }

  private include(statement: Statement, inSection: boolean): void {
    const { place, dialect, keyword } = statement;
    const words = argumentsOf(statement);
    if (words.length === 0) fail('bad-include', `${keyword} names no file`, place);
    const whole = this.locate(words.join(' '), place);
    if (whole === undefined && OWN_LIBRARY.test(basename(forward(words.join(' '))))) return;
    const callsSection = keyword === '.lib' && words.length > 1 && whole === undefined;
    const path = callsSection ? this.locate(words.slice(0, -1).join(' '), place) : whole;
    if (path === undefined) {
      const name = (callsSection ? words.slice(0, -1) : words).join(' ');
      const hint = `Put a copy of ${basename(forward(name))} beside the netlist, or mend the path.`;
      fail('file-not-found', `cannot read ${name}: there is no such file`, place, hint);
    }
    const file = this.load(path, place, dialect);
    if (callsSection) return this.callSection(file, words.at(-1)!, place, inSection);
    if (keyword === '.lib' && file.statements.length === 0 && file.sections.size > 0) {
      const hint = `Name one of its sections, such as ${[...file.sections.keys()][0]}.`;
      fail('unknown-section', `this .lib names no section of ${basename(path)}`, place, hint);
    }
    this.expand(file.statements, place, inSection);
  }

  private callSection(file: SourceFile, name: string, place: Place, inSection: boolean): void {
    let section = name.toLowerCase();
    if (!inSection) {
      const index = this.libraryCalls.push({ file, section }) - 1;
      section = this.sections?.get(index) ?? section;
    }
    const statements = file.sections.get(section);
    if (!statements) {
      const message = `${basename(file.path)} has no section ${quote(name)}`;
      fail('unknown-section', message, place, suggestName(name, file.sections.keys()));
    }
    this.expand(statements, place, true);
  }

  /** Fills in `$PDK_ROOT` and `~`. A snapshot is read without them, so it goes by the path's end. */
  private withVariables(path: string): string {
    const tail = path.split(VARIABLE).at(-1)!;
    if (tail === path) return path;
    const { inputs } = this.origin;
    const known = inputs.checksums().filter((file) => `/${file.path}`.endsWith(tail));
    if (known.length === 1) return resolve(dirname(inputs.specPath), known[0].path);
    return path.replace(VARIABLE, (text) =>
      text === '~' ? homedir() : (process.env[text.replace(/\W/g, '')] ?? text),
    );
  }

  /** Beside the file that names it, then beside the netlist; a path of another machine by its end. */
  private locate(name: string, from: Place): string | undefined {
    const path = this.withVariables(forward(name));
    const folders = [dirname(from.file), dirname(this.origin.path)];
    const exists = (candidate: string): boolean => this.origin.inputs.exists(candidate);
    const found = (isAbsolute(path) ? [path] : folders.map((at) => join(at, path))).find(exists);
    if (found !== undefined || !/^([a-z]:|[/~$%])/i.test(path)) return found;
    const copy = folders.map((at) => join(at, basename(path))).find(exists);
    if (copy) this.problems.warn('include-moved', `${name} is not there; read ${copy}`, from);
    return copy;
  }
}

function forward(path: string): string {
  return path.replaceAll('\\', '/');
}
