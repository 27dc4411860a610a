import type { Program } from '../../schemas/program.js';
import type { Station } from '../../schemas/station.js';
import { error, throwIfErrors } from '../problems.js';
import { clockIn, clockLevels } from './clock.js';
import { drivenSources, levelIn, stepDemands } from './demands.js';
import { whyNotDriven, whyStationCannot } from './limits.js';

/** Refuses a station that cannot run every step of a program, which may be compiled for another. */
export function checkStation(program: Program, station: Station): void {
  const causes = program.steps.flatMap((step) => {
    const others = drivenSources(program).filter(({ name }) => name !== step.stimulus.source);
    const found = [
      ...stepDemands(program, step).map(({ signal, measure }) =>
        whyStationCannot(station, step, signal, measure),
      ),
      ...others.map((source) => {
        const clock = clockIn(program, step, source);
        const levels = clock ? clockLevels(clock) : [levelIn(step, source)];
        return whyNotDriven(station, source.name, levels);
      }),
    ];
    return found.filter(Boolean).map((cause) => `step "${step.id}" cannot run: ${cause}`);
  });
  throwIfErrors([...new Set(causes)].map((cause) => error('station-cannot', cause)));
}
