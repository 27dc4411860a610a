import { expect, it } from 'vitest';
import { scoreIfLeftOut } from '../../compiler/limits/spread.js';
import { meanOf, sigmaOf } from '../../compiler/statistics/summary.js';

it('scores a part as the other parts alone would', () => {
  const others = Array.from({ length: 39 }, (_, i) => Math.sin(i * i));
  const all = [...others, 2.5];
  const sigmasFrom = (parts) => (2.5 - meanOf(parts)) / sigmaOf(parts);
  expect(scoreIfLeftOut(sigmasFrom(all), all.length)).toBeCloseTo(sigmasFrom(others), 9);
});
