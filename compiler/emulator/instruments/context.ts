import type { Instrument } from '../../../schemas/station.js';
import type { Bench } from '../bench.js';

/** What an emulation knows of its place on the bench. */
export interface Context {
  name: string;
  settings: Instrument;
  bench: Bench;
  /** To call at each measurement. It springs any trouble that was asked for; true is an overload. */
  isOverloaded(): boolean;
}

/** The state of each channel, made when it is first named. */
export function channels<State>(create: () => State): {
  (channel: number): State;
  all: Map<number, State>;
} {
  const all = new Map<number, State>();
  const get = (channel: number): State => {
    if (!all.has(channel)) all.set(channel, create());
    return all.get(channel)!;
  };
  return Object.assign(get, { all });
}
