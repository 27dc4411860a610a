import { fail, warning } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Place, Problem } from '../../schemas/problem.js';
import { elaborate, type Elaboration } from '../netlist/elaborate.js';
import { apply, multiply } from '../netlist/expression/term.js';
import type { Netlist } from '../netlist/netlist.js';
import type { LibraryCall } from '../netlist/text/includes.js';
import { applyShifts, directionOf, type Shifts, shiftsBetween } from './corner-shifts.js';
import { TOLERANCE_SIGMAS } from './parts.js';
import type { VariableList } from './variable-list.js';
import type { ProcessSpread } from './variation.js';

interface Corner {
  name: string;
  /** The library calls whose section it replaces. */
  calls: string;
  shifts: Shifts;
  direction: Map<string, number>;
}

/** How nearly against each other two corners must point to be the ends of one axis. */
const OPPOSITE = -0.3;

/**
 * Opposite corners, such as ss and ff, are the ends of one axis, at 3 sigma either way of one
 * normal variable. A die lies on the straight line from the netlist's own section to the corner.
 */
export function spreadByCorners(
  netlist: Netlist,
  { listing, context }: Elaboration,
  { corners: names = [], place }: ProcessSpread,
  variables: VariableList,
): Problem[] {
  const typical = elaborate(netlist.origin).context.draft;
  const corners = [...new Set(names.map((name) => name.toLowerCase()))].flatMap((name) => {
    const calls = callsFor(name, listing.libraryCalls, place);
    if (calls.length === 0) return [];
    const sections = new Map(calls.map((index) => [index, name]));
    const { draft } = elaborate(netlist.origin, {}, sections).context;
    const shifts = shiftsBetween(typical, draft, name, place);
    const direction = directionOf(shifts);
    if (direction.size === 0)
      fail('idle-corner', `corner ${name} changes nothing in the circuit`, place);
    return [{ name, calls: calls.join(), shifts, direction }];
  });
  if (corners.length === 0) fail('idle-corner', 'the netlist calls these sections itself', place);
  const warnings: Problem[] = [];
  for (const [low, high] of pairUp(corners)) {
    const name = high ? `${low.name}/${high.name}` : low.name;
    const position = multiply(
      variables.add(`process:${name}`, 'normal', place),
      1 / TOLERANCE_SIGMAS,
    );
    const towardsLow = apply('negate', position);
    applyShifts(context.draft, low.shifts, high ? apply('max', towardsLow, 0) : towardsLow);
    if (high) applyShifts(context.draft, high.shifts, apply('max', position, 0));
    else {
      const message = `corner ${name} has no opposite, so dies spread as far the other way`;
      warnings.push(warning('lone-corner', message, place, 'List corners in pairs, as ss and ff.'));
    }
  }
  return warnings;
}

/** In each library that has the corner, the call whose section defines most of the same things. */
function callsFor(corner: string, calls: LibraryCall[], place: Place): number[] {
  const files = new Set(calls.map(({ file }) => file).filter((file) => file.sections.has(corner)));
  if (files.size === 0) {
    const known = calls.flatMap(({ file }) => [...file.sections.keys()]);
    const hint =
      suggestName(corner, known) ?? 'Corners are sections of a file that a .lib line calls.';
    fail('unknown-section', `no library of the netlist has a section "${corner}"`, place, hint);
  }
  return [...files].flatMap((file) => {
    const own = calls.filter((call) => call.file === file);
    if (own.some(({ section }) => section === corner)) return [];
    const wanted = wordsOf({ file, section: corner });
    const likeness = own.map((call) => {
      const words = wordsOf(call);
      const shared = [...words].filter((word) => wanted.has(word)).length;
      return shared / (words.size + wanted.size - shared || 1);
    });
    return calls.indexOf(own[likeness.indexOf(Math.max(...likeness))]);
  });
}

function wordsOf({ file, section }: LibraryCall): Set<string> {
  const texts = file.sections.get(section)!.map(({ text }) => text.toLowerCase());
  return new Set(texts.flatMap((text) => text.match(/\b[a-z_]\w*/g) ?? []));
}

/** The most nearly opposite corners first. */
function pairUp(corners: Corner[]): [Corner, Corner?][] {
  const pairs = corners
    .flatMap((low, i) => corners.slice(i + 1).map((high) => ({ low, high })))
    .filter(({ low, high }) => low.calls === high.calls)
    .map((pair) => ({ ...pair, cosine: cosineOf(pair.low, pair.high, corners) }))
    .filter(({ cosine }) => cosine < OPPOSITE)
    .sort((a, b) => a.cosine - b.cosine);
  const left = new Set(corners);
  const axes: [Corner, Corner?][] = [];
  for (const { low, high } of pairs) {
    if (!left.has(low) || !left.has(high)) continue;
    axes.push([low, high]);
    [low, high].forEach((corner) => left.delete(corner));
  }
  for (const corner of left) axes.push([corner]);
  return axes.sort(([a], [b]) => corners.indexOf(a) - corners.indexOf(b));
}

/** With each number's shifts scaled to its largest in any corner, since their units differ. */
function cosineOf(a: Corner, b: Corner, all: Corner[]): number {
  let [dot, squaresOfA, squaresOfB] = [0, 0, 0];
  for (const key of new Set([...a.direction.keys(), ...b.direction.keys()])) {
    const unit = Math.max(...all.map(({ direction }) => Math.abs(direction.get(key) ?? 0)));
    const [x, y] = [a, b].map(({ direction }) => (direction.get(key) ?? 0) / unit);
    dot += x * y;
    squaresOfA += x * x;
    squaresOfB += y * y;
  }
  return dot / Math.sqrt(squaresOfA * squaresOfB);
}
