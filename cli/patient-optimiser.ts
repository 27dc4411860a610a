import { setFlagsFromString } from 'node:v8';

/** In bytes of bytecode that a function has run: eight times V8's own figure. */
const BUDGET = 1_000_000;

/**
 * Has V8 optimise only the hottest functions. Where ngspice does the work, optimising the rest
 * takes more from the engines' cores than it saves. Later versions of V8 have no such flag.
 */
export function optimiseLater(): void {
  if (process.versions.node.startsWith('20.')) setFlagsFromString(`--interrupt-budget=${BUDGET}`);
}
