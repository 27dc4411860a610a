import { numberOn } from './commands.js';
import type { Context } from './context.js';
import { warnOfCapitalM } from './expression/number.js';
import { isRecoverable } from './limits.js';
import type { BenchHints } from './netlist.js';
import type { Scope } from './scope.js';
import { Cursor } from './text/cursor.js';
import type { Statement } from './text/statements.js';

const OUTPUT = /^\.(print|plot|probe|probe64|save|meas|measure|four|noise|tf)$/;
const SIGNAL = /\b([vi])(?:db|[mpri])?\(((?:[^()]|\([^()]*\)){1,200})\)/gi;

/** A bench that cannot be read gives no hints, and is no mistake: it is never run. */
export function readHints(top: Scope, context: Context): BenchHints {
  const hints: BenchHints = { acSources: context.draft.acSources, signals: [] };
  const signals = new Set<string>();
  for (const statement of top.blocks.flatMap((block) => block.commands)) {
    try {
      if (!OUTPUT.test(statement.keyword))
        Object.assign(hints, readAnalysis(statement, top, context));
      else for (const signal of readSignals(statement, context)) signals.add(signal);
    } catch (cause) {
      if (!isRecoverable(cause)) throw cause;
    }
  }
  return { ...hints, signals: [...signals] };
}

function readAnalysis(statement: Statement, top: Scope, context: Context): Partial<BenchHints> {
  if (!/^\.(ac|dc|tran)$/.test(statement.keyword)) return {};
  const words = new Cursor(statement)
    .names()
    .filter((word) => !/^(uic|startup|steady)$/i.test(word));
  const number = (index: number): number => numberOn(statement, words[index] ?? '', top, context);
  if (statement.keyword === '.ac') {
    warnOfCapitalM(words[3] ?? '', statement, context.problems);
    const [from, to] = [number(2), number(3)];
    return from > 0 && to >= from ? { ac: { from, to } } : {};
  }
  if (statement.keyword === '.tran') {
    // LTspice takes a stop time alone.
    const [step, stop] = words.length === 1 ? [0, number(0)] : [number(0), number(1)];
    return stop > 0 ? { transient: { step, stop } } : {};
  }
  const source = context.draft.findElement(words[0] ?? '')?.name;
  return source === undefined ? {} : { dc: { source, from: number(1), to: number(2) } };
}

function readSignals({ text }: Statement, { draft }: Context): string[] {
  return [...text.matchAll(SIGNAL)].flatMap(([, letter, inside]) => {
    const names = inside
      .replaceAll('"', '')
      .trim()
      .split(/[\s,]+/);
    if (letter.toLowerCase() === 'i') {
      const element = draft.findElement(names[0]);
      return element?.letter === 'V' ? [`i(${element.name})`] : [];
    }
    const nodes = names.map((name) => draft.nodes[draft.findNode(name) ?? -1]?.name);
    return nodes.length <= 2 && nodes.every(Boolean) ? [`v(${nodes.join()})`] : [];
  });
}
