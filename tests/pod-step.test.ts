import { expect, test } from 'vitest';
import { decodeLink } from '../src/scenario/link';
import { solveScenario } from '../src/study/report';
import frozen from './fixtures/pod-step-v1.json';

// A link cannot hold this default, which depends on the modes. A new rule for it must be a new option.
test.each(frozen)(
  'a frozen pod-hjb link with $horizon horizon keeps its time step',
  async ({ link, step }) => {
    const { runs } = await solveScenario(decodeLink(link).source.scenario);
    expect(runs[0].metrics.step / step).toBeCloseTo(1, 2);
  },
);
