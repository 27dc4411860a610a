import { describeLimits, describeStep } from '../../../runtime/program/describe.js';
import type { Coverage } from '../../../schemas/coverage.js';
import type { Program, Step } from '../../../schemas/program.js';
import { seconds } from '../figures.js';
import { heading, name, names, note, type Section, table } from '../page/blocks.js';
import type { Content } from '../page/markup.js';

const SETTING = ['Step', 'Stimulus', { number: 'Time' }];

export function stepsSection(program: Program, { largeSignalSteps }: Coverage): Section {
  const diagnostic = program.steps.filter((step) => step.diagnostic);
  const deciding = program.steps.filter((step) => !step.diagnostic);
  return {
    id: 'program',
    title: 'The program',
    body: [
      stepTable(deciding, program),
      note(
        `A part that passes goes to bin ${program.bins.pass}, and one with a missing or overloaded reading to bin ${program.bins.error}. `,
        largeSignalSteps.length > 0 && [
          'These steps have their limits from full transients: ',
          names(largeSignalSteps),
          '.',
        ],
      ),
      diagnostic.length > 0 && [
        heading('On failing parts only'),
        diagnosticTable(diagnostic, program),
      ],
    ],
  };
}

function stepTable(steps: Step[], program: Program): Content {
  const rows = steps.flatMap((step) => {
    const setting = settingOf(step, program);
    const tests = step.tests.map((test) => [
      test.number,
      name(test.name),
      describeLimits(test),
      test.bin,
    ]);
    if (tests.length === 0) return [[...setting, '', 'read by a later test', '', '']];
    return tests.map((test, t) => [...(t === 0 ? setting : ['', '', '']), ...test]);
  });
  return table([...SETTING, { number: 'Test' }, 'Name', 'Limits', { number: 'Bin' }], rows);
}

/** Their readings have no limits, and bin no part. */
function diagnosticTable(steps: Step[], program: Program): Content {
  const rows = steps.map((step) => [
    ...settingOf(step, program),
    names(
      step.tests.map((test) => test.name),
      12,
    ),
  ]);
  return table([...SETTING, 'Readings'], rows);
}

function settingOf(step: Step, program: Program): Content[] {
  return [program.steps.indexOf(step) + 1, describeStep(step, program), seconds(step.seconds)];
}
