import { lookUp } from '../../runtime/station/demands.js';
import type { InputEntry, Station } from '../../schemas/station.js';
import type { Probe } from '../circuit/circuit.js';
import type { Project } from '../project/project.js';

/** What one input of an instrument is connected to. */
export interface Lead {
  instrument: string;
  channel: number;
  probe: Probe;
  /** What the instrument sees for each unit of the probe's value, with the sign of the wiring. */
  factor: number;
  /** Whether it sees amperes, in series, and not volts. */
  inSeries: boolean;
  /** One sigma of the tester's noise, in the probe's unit. */
  noise: number;
}

/** Every input of the station that is wired to the part. */
export function leadsOf({ sources, signals, circuit, tester }: Project, station: Station): Lead[] {
  const connect = (input: InputEntry | undefined, probe: Probe, isCapture: boolean): Lead[] => {
    if (!input) return [];
    const { instrument, channel = 1, minus, scale = 1 } = input;
    if ('source' in probe) {
      const inSeries = input.scale === undefined;
      return [
        { instrument, channel, probe, factor: -scale, inSeries, noise: tester.noise.current },
      ];
    }
    const noise = Math.hypot(tester.noise.voltage, (isCapture && tester.converter?.noise) || 0);
    const lead = { instrument, factor: scale, inSeries: false };
    if (!minus) return [{ ...lead, channel, probe, noise }];
    return [
      { ...lead, channel, probe: { plus: probe.plus, minus: 0 }, noise },
      { ...lead, channel: minus, probe: { plus: probe.minus, minus: 0 }, noise: 0 },
    ];
  };
  const monitors = sources.flatMap(({ name, device }) => {
    const [plus, minus] = circuit.devices[device].nodes;
    return connect(lookUp(station.sources, name)?.monitor, { plus, minus }, true);
  });
  const inputs = signals.flatMap((signal) => {
    const { meter, scope } = lookUp(station.signals, signal.name) ?? {};
    const own = signal.kind === 'current' ? lookUp(station.sources, signal.source) : undefined;
    const meters = connect(meter, signal.probe, false).map((lead) =>
      own?.instrument === lead.instrument
        ? { ...lead, channel: own.channel ?? 1, factor: -Math.sign(own.scale ?? 1) }
        : lead,
    );
    return [...meters, ...connect(scope, signal.probe, true)];
  });
  return [...monitors, ...inputs];
}
