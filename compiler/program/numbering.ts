import { fail, warning } from '../../runtime/problems.js';
import { suggestName } from '../../runtime/text/suggest.js';
import type { Test } from '../../schemas/program.js';
import type { Binning } from '../project/project.js';
import { patternMatcher } from '../spec/patterns.js';
import { hashLabels } from '../statistics/random.js';
import type { Workbench } from '../workbench.js';
import type { DraftTest } from './draft.js';

const FIRST_NUMBER = 100_000;
const NUMBER_COUNT = 900_000;

/**
 * A test's number comes from its name alone, so it stays when the spec changes around it. A rule
 * of the user's that matches several tests counts up from its number, in the order of their names.
 */
export function numberTests(tests: readonly DraftTest[], { project, warn }: Workbench): Test[] {
  const { binning } = project;
  const byName = tests.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const ruleFor = (test: DraftTest, sets: 'number' | 'bin'): Binning['tests'][number] | undefined =>
    binning.tests.find((rule) => rule[sets] !== undefined && matches(rule.name, test.name));

  const owners = new Map<number, DraftTest>();
  for (const rule of binning.tests) {
    if (!tests.some((test) => matches(rule.name, test.name))) {
      const hint = suggestName(
        rule.name,
        tests.map(({ name }) => name),
      );
      warn(
        warning(
          'binning-unused',
          `no test of the program is called "${rule.name}"`,
          rule.place,
          hint,
        ),
      );
    }
    byName
      .filter((test) => ruleFor(test, 'number') === rule)
      .forEach((test, index) => {
        const number = rule.number! + index;
        const owner = owners.get(number);
        if (owner)
          fail(
            'test-number-taken',
            `${owner.name} and ${test.name} would both be test ${number}`,
            rule.place,
          );
        owners.set(number, test);
      });
  }
  for (const test of byName.filter((each) => !ruleFor(each, 'number'))) {
    let number = FIRST_NUMBER + (hashLabels([test.name.toLowerCase()]) % NUMBER_COUNT);
    while (owners.has(number)) number++;
    owners.set(number, test);
  }

  const numbers = new Map([...owners].map(([number, test]) => [test, number]));
  return tests.map((test) => {
    let bin = ruleFor(test, 'bin')?.bin ?? test.bin;
    // The user may have taken a default bin for passes or errors.
    while (bin === binning.pass || bin === binning.error) bin++;
    return { number: numbers.get(test)!, ...test, bin };
  });
}

function matches(pattern: string, name: string): boolean {
  return patternMatcher(pattern)(name, true);
}
