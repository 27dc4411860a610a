import { expect, test } from 'vitest';
import { emitTarget } from '../../targets/targets.js';
import * as filter from './filter.js';

async function patternOf(step, netlist) {
  const program = filter.programOf(await filter.filterProject('', {}, netlist), [step]);
  return Object.values(await emitTarget({ name: 'stil' }, { program }))[0];
}

/** Plays a pattern as a tester would: each pin's events, timed in microseconds from the start. */
function eventsOf(stil) {
  const period = /Period '(.*)ns'/.exec(stil)[1] / 1000;
  const pins = /"all" = '(.*)'/.exec(stil)[1].replaceAll('"', '').split(' + ');
  const vectorsIn = (text) =>
    [...text.matchAll(/(?:Loop (\d+) \{ )?V \{ "all" = (\w+);/g)].flatMap(([, count = 1, vector]) =>
      Array(Number(count)).fill(vector),
    );
  const vectors = vectorsIn(stil.slice(stil.indexOf('settle:')));
  const played = pins.map((pin, column) => {
    const table = stil.slice(stil.indexOf(`"${pin}" {`));
    const events = vectors.flatMap((vector, cycle) => {
      const [, waveform] = new RegExp(` ${vector[column]} \\{ (.*) \\}`).exec(table);
      return [...waveform.matchAll(/'(.*?)ns' (\w)/g)].map(([, at, event]) => [
        cycle * period + at / 1000,
        event,
      ]);
    });
    return [pin, events];
  });
  return Object.fromEntries(played);
}

const changes = (events) => events.filter(([, event], i) => i === 0 || event !== events[i - 1][1]);

test('drives the bits, and strobes each expected level at its instant', async () => {
  const stil = await patternOf(filter.digitalStep);
  const events = eventsOf(stil);
  expect(changes(events.in).slice(0, 5)).toEqual([
    [0, 'U'],
    [600, 'D'],
    [800, 'U'],
    [1000, 'D'],
    [1400, 'U'],
  ]);
  const { expected } = filter.digitalStep.tests[0].formula;
  expect(new Set(expected)).toEqual(new Set('LMHX'));
  const wanted = [...expected.replaceAll('M', 'T')].map((level, i) => [1425 + 50 * i, level]);
  const compared = ([, level]) => level !== 'X';
  expect(events.out.filter(compared)).toEqual(wanted.filter(compared));
  expect(stil).toContain('rest:\n  Loop 2 { V { "all" = 0X; } }');
  for (const level of [
    "vol_out = '0-0.5'",
    "voh_out = '0.5'",
    "vih_in = '1'",
    "vforce_vdd = '5'",
  ]) {
    expect(stil).toContain(level);
  }
});

test('drives a clock whose edges fall inside the cycles', async () => {
  const netlist = filter.NETLIST.replace('Vss vss 0 -3', 'Vss vss 0 PULSE(0 5 10u 1u 1u 19u 75u)');
  const events = eventsOf(await patternOf(filter.digitalStep, netlist));
  expect(changes(events.vss).slice(0, 6)).toEqual([
    [0, 'D'],
    [10, 'U'],
    [30, 'D'],
    [85, 'U'],
    [105, 'D'],
    [160, 'U'],
  ]);
});

test('runs the pattern again for a second pair of thresholds on a pin', async () => {
  const [first] = filter.digitalStep.tests;
  const second = { ...first, name: 'wide', formula: { ...first.formula, thresholds: [0, 0.75] } };
  const tests = [first, second, { ...first, signal: 'v(mid)' }];
  const program = filter.programOf(await filter.filterProject(), [
    { ...filter.digitalStep, tests },
  ]);
  const files = Object.entries(await emitTarget({ name: 'stil' }, { program }));
  expect(files.map(([name, text]) => [name, ...text.match(/voh_\w+ = .*/g)])).toEqual([
    ['pattern.stil', "voh_out = '0.5';", "voh_mid = '0.5';"],
    ['pattern_pass_2.stil', "voh_out = '0.75';"],
  ]);
});

test('refuses a clock that a driver cannot give', async () => {
  const netlist = filter.NETLIST.replace('Vss vss 0 -3', 'Vss vss 0 SIN(0 1 1k)');
  await expect(patternOf(filter.digitalStep, netlist)).rejects.toThrow('cannot drive Vss');
});

test.each(filter.AWKWARD)('keeps the name %j inside its annotation', async (name) => {
  const tests = [{ ...filter.digitalStep.tests[0], name }];
  const stil = await patternOf({ ...filter.digitalStep, id: name, tests });
  const lines = stil.slice(stil.indexOf('  Title'), stil.indexOf('  }\n')).trimEnd().split('\n');
  const isWhole = (line) => /^ *(\w+ "[^"\\]*";|History \{|Ann \{\* [^*{}]* \*\})$/.test(line);
  expect(lines.filter((line) => !isWhole(line))).toEqual([]);
});
