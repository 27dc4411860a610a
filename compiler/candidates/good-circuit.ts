import { fail, warning } from '../../runtime/problems.js';
import { formatQuantity } from '../../runtime/text/format.js';
import { GOOD } from '../bench/bench.js';
import { findRightmostPoles, isUnstable } from '../screening/stability.js';
import type { Workbench } from '../workbench.js';

/** A signal this near a supply, as a share of the span between the supplies, sits on it. */
const RAIL_BAND = 0.01;

/** Stops on a good circuit that cannot be simulated or is unstable, and warns of a doubtful one. */
export async function checkGoodCircuit(work: Workbench): Promise<void> {
  const { project, bench, effort } = work;
  const place = { file: project.circuit.devices[0].place.file };
  const [pole] = await findRightmostPoles(work, GOOD);
  if (isUnstable(pole)) {
    const frequency = formatQuantity(Math.abs(pole.im) / (2 * Math.PI), 'Hz');
    const message = `the good circuit is unstable: it has a growing mode at ${frequency}`;
    fail('good-circuit-unstable', message, place, "Check the polarity of each amplifier's inputs.");
  }
  if (effort.cheap) return;

  const names = project.signals.map(({ name }) => name);
  const { values, failures } = await bench.runNominal(
    [{ kind: 'op', bias: { levels: [] } }],
    names,
  );
  if (failures.length > 0) {
    const message = `the good circuit has no operating point: ${failures[0].reason}`;
    fail('good-circuit-fails', message, place, 'Every node needs a DC path to ground.');
  }
  warnOfRails(values, work);
}

function warnOfRails(readings: Float64Array, { project, warn }: Workbench): void {
  const rails = project.sources
    .filter(
      ({ role, kind, nodes }) => role === 'supply' && kind === 'voltage' && nodes.includes('0'),
    )
    .map(({ name, level, nodes }) => ({ name, nodes, volts: nodes[0] === '0' ? -level : level }));
  const volts = [0, ...rails.map((rail) => rail.volts)];
  const [lowest, highest] = [Math.min(...volts), Math.max(...volts)];

  project.signals.forEach((signal, i) => {
    if (signal.kind !== 'voltage' || signal.nodes[1] !== '0' || !isBiasedByNetlist(signal.name))
      return;
    if (rails.some(({ nodes }) => nodes.includes(signal.nodes[0]))) return;
    const isNear = (level: number): boolean =>
      Math.abs(readings[i] - level) < RAIL_BAND * (highest - lowest);
    // Ground is no rail here: an AC-coupled output rests there too.
    const rail = rails.find((each) => [lowest, highest].includes(each.volts) && isNear(each.volts));
    if (!rail) return;
    const reading = formatQuantity(readings[i], 'V');
    const message = `in the good circuit ${signal.name} sits at ${reading}, on the rail of ${rail.name}`;
    warn(warning('on-a-rail', message, undefined, "Check the input's DC level and the supplies."));
  });

  /** A logic output, or one that the stimuli move anyway, may well rest on a rail. */
  function isBiasedByNetlist(signal: string): boolean {
    const observers = project.stimuli.filter((plan) => plan.observe.includes(signal));
    return observers.some((plan) => plan.kind === 'sine');
  }
}
