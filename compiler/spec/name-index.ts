import { suggestName } from '../../runtime/text/suggest.js';
import { isWildcard, patternMatcher } from './patterns.js';
import type { Placed, SpecValues } from './spec-values.js';

/** Narrows a selection to what a rule can act on. */
export interface Fit {
  test(index: number): boolean;
  /** Follows "but", as in "but only a transistor can have this fault". */
  need: string;
}

/** The netlist's names of one sort, to be looked up by the spec in any letter case. */
export class NameIndex {
  private readonly byName = new Map<string, number>();

  constructor(
    private readonly values: SpecValues,
    /** Such as `node` or `part`. */
    private readonly noun: string,
    readonly names: readonly string[],
    private readonly isFlat: (index: number) => boolean = () => false,
  ) {
    names.forEach((name, index) => this.alias(name, index));
  }

  alias(name: string, index: number): void {
    if (!this.byName.has(name.toLowerCase())) this.byName.set(name.toLowerCase(), index);
  }

  lookUp(name: string): number | undefined {
    return this.byName.get(name.toLowerCase());
  }

  find({ value, place }: Placed<string>): number | undefined {
    const message = `the netlist has no ${this.noun} "${value}"`;
    const code = `unknown-${this.noun.split(' ').at(-1)}`;
    return this.lookUp(value) ?? this.values.refuse(code, message, place, this.hintFor(value));
  }

  matching(pattern: string): number[] {
    const exact = this.lookUp(pattern);
    if (exact !== undefined) return [exact];
    if (!isWildcard(pattern)) return [];
    const matches = patternMatcher(pattern);
    return [...this.names.keys()].filter((index) => matches(this.names[index], this.isFlat(index)));
  }

  /** What the patterns match, in their order and each once. One that finds nothing is refused. */
  select(patterns: Placed<string>[], fit?: Fit): number[] {
    const selected = patterns.flatMap(({ value, place }) => {
      const matched = this.matching(value);
      const fitting = fit ? matched.filter(fit.test) : matched;
      if (matched.length === 0) {
        this.values.refuse(
          'no-match',
          `"${value}" matches no ${this.noun}`,
          place,
          this.hintFor(value),
        );
      } else if (fitting.length === 0) {
        const message = `"${value}" matches ${this.sample(matched)}, but ${fit?.need}`;
        this.values.refuse('no-match', message, place, this.deeperHint(value, fit));
      }
      return fitting;
    });
    return [...new Set(selected)];
  }

  private hintFor(name: string): string {
    const nearest = isWildcard(name) ? undefined : suggestName(name.slice(0, 100), this.names);
    const listing =
      this.names.length > 0
        ? `It has ${this.sample([...this.names.keys()], 8)}.`
        : 'It has none at all.';
    return this.deeperHint(name) ?? nearest ?? listing;
  }

  private deeperHint(pattern: string, fit?: Fit): string | undefined {
    const deeper = this.matching(`**.${pattern}`).filter(fit?.test ?? (() => true));
    if (deeper.length === 0) return undefined;
    return `A * stays within one level. "**.${pattern}" would match ${this.sample(deeper)}.`;
  }

  private sample(indices: number[], most = 3): string {
    const shown = indices
      .slice(0, most)
      .map((index) => this.names[index])
      .join(', ');
    return indices.length > most ? `${shown} and ${indices.length - most} more` : shown;
  }
}
