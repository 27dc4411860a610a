import { move, transferableSymbol, valueSymbol, workerData } from 'piscina';
import { loadEngine } from '../choose-engine.js';
import type { Campaign } from '../simulator.js';
import { answerOf, simulateTimed, type Subject } from './runner.js';

const engine = (await loadEngine('linear'))();
let last: Promise<unknown> = Promise.resolve();

async function simulate(batch: Campaign): Promise<unknown> {
  const answer = await answerOf(simulateTimed(engine, workerData as Subject, batch));
  if ('problems' in answer) return answer;
  return move({ [transferableSymbol]: [answer.values.buffer], [valueSymbol]: answer } as never);
}

/** The pool sends the next batch early, and an engine takes one at a time. */
export default function simulateInTurn(batch: Campaign): Promise<unknown> {
  const start = (): Promise<unknown> => simulate(batch);
  return (last = last.then(start, start));
}
