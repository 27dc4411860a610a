const LEVEL_BREAK = '.';

export function isWildcard(pattern: string): boolean {
  return pattern.includes('*');
}

/**
 * A test for names, in any letter case: `*` stays within a level and `**` crosses levels. It never
 * backtracks, so its time grows with the name's length and no faster. `flat` says that the name's
 * dots, as in a top-level node `3.3V`, are no levels.
 */
export function patternMatcher(pattern: string): (name: string, flat?: boolean) => boolean {
  const lower = pattern.toLowerCase();
  if (!isWildcard(lower)) return (name) => name.toLowerCase() === lower;
  const tokens = (lower.match(/\*+|[^*]/gs) ?? []).map((token) => token.slice(0, 2));
  // As in a file glob, `**.R1` finds a top-level R1 too.
  const starts = tokens[0] === '**' && tokens[1] === LEVEL_BREAK ? [0, 2] : [0];
  return (name, flat = false) => {
    let states: number[] = [];
    for (const start of starts) enter(states, start, tokens);
    for (const letter of name.toLowerCase().split('')) {
      const next: number[] = [];
      for (const state of states) {
        const token = tokens[state];
        const stays = token === '**' || (token === '*' && (flat || letter !== LEVEL_BREAK));
        if (stays) enter(next, state, tokens);
        else if (token === letter) enter(next, state + 1, tokens);
      }
      if (next.length === 0) return false;
      states = next;
    }
    return states.includes(tokens.length);
  };
}

/** States are entered in rising order, so one that is not past the last is already there. */
function enter(states: number[], state: number, tokens: string[]): void {
  if (state > (states.at(-1) ?? -1)) states.push(state);
  if (tokens[state]?.startsWith('*')) enter(states, state + 1, tokens);
}
