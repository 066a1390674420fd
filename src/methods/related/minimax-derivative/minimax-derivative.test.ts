import { expect, test } from 'vitest';
import { relativeError } from '../../../../tests/support/solve';
import { posed, solved } from '../../../../tests/support/templates';

const expectWithin = (found, wanted, share) =>
  Object.entries(wanted).forEach(([name, value]) =>
    expect(relativeError(found[name], value), name).toBeLessThan(share),
  );

test('the ball has its exact derivatives, and the known quotients', async () => {
  const found = await solved(posed('sensitivity-ball'));
  expectWithin(
    found,
    { source: (8 * Math.PI) / 945, shape: (4 * Math.PI) / 135, point: -7 / 360, sphere: -0.0409062 },
    1e-3,
  );
  expectWithin(
    found,
    {
      sourceQuotient: 0.026609,
      shapeQuotient: 0.093364,
      pointQuotient: -0.019368,
      sphereQuotient: -0.040873,
    },
    2e-3,
  );
  // The source is changed by itself, so the change of the state is the state.
  expect(found.sourceQuotient - found.source).toBeCloseTo(1e-3 * found.J, 10);
});

test('the disk has its exact derivatives', async () => {
  const wanted = {
    J: Math.PI / 96,
    source: Math.PI / 48,
    shape: Math.PI / 16,
    point: -3 / 64,
    curve: -0.101243,
  };
  expectWithin(await solved(posed('sensitivity-disk', {}, { rings: 32 })), wanted, 0.01);
});

test('with typed data the predictions meet the recomputed costs', async () => {
  const inputs = {
    source: '2 + x*y + sin(3*x)',
    target: '0.1*x - y^2',
    change: 'exp(x)',
    move1: 'x^2 + 0.3*y',
    move2: 'y*(1 + x)',
    curve1: 's - 0.4',
    curve2: '0.3*s^2',
    gamma: 3,
    rings: 10,
  };
  const found = await solved(posed('sensitivity-disk', { px: 0.33, py: -0.21 }, inputs));
  for (const name of ['source', 'shape', 'point', 'curve'])
    expect(relativeError(found[name], found[`${name}Quotient`]), name).toBeLessThan(5e-3);
});

test('an inclusion needs the extra term', async () => {
  const found = await solved(posed('sensitivity-inclusion'));
  expectWithin(
    found,
    { inclusion: -0.00358073, inclusionQuotient: -0.00358073, inclusionRemainder: 0.00358073 },
    5e-3,
  );
});

test.each([0.5, -0.5])('with two optimal states and c = %d the lesser prediction holds', async (c) => {
  expect(await solved(posed('sensitivity-two-states', { c }))).toMatchObject({
    derivative: expect.closeTo(0.5, 9),
    quotient: expect.closeTo(0.5, 4),
  });
});
