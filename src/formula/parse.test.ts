import { describe, expect, test } from 'vitest';
import { evaluate } from './evaluate';
import { FormulaError, parseFormula } from './parse';
import { toText } from './print';

const names = new Set('x y u g l theta μ x1 x_2 y_xx lambda in E constructor'.split(' '));
const read = (text: string, options = {}) => parseFormula(text, { names, ...options });

function failure(text: string, options = {}) {
  try {
    read(text, options);
  } catch (error) {
    if (error instanceof FormulaError) return error;
    throw error;
  }
  throw new Error(`${text} was accepted`);
}

describe('what people write', () => {
  test.each([
    ['2x', '2*x'],
    ['x y', 'x*y'],
    ['2(x+1)', '2*(x + 1)'],
    ['x(1-x)', 'x*(1 - x)'],
    ['(1-x^2)y', '(1 - x^2)*y'],
    ['x**2 .* y.^3 ./ 2.', 'x^2*y^3/2'],
    ['−x·y×2', '-x*y*2'],
    ['x²y⁻¹', 'x^2*y^(-1)'],
    ['½x', '1/2*x'],
    ['1/2 x', '1/2*x'],
    ['2πθ', '2*pi*theta'],
    ['mu*µx', 'μ*μ*x'],
    ['x_1 + x2 + x₁ + x_{2}', 'x1 + x_2 + x1 + x_2'],
    ['x_1x_2', 'x1*x_2'],
    ['|x|', 'abs(x)'],
    ['||x| - 1||y|', 'abs(abs(x) - 1)*abs(y)'],
    ['2|x|', '2*abs(x)'],
    ['x < 1 || y ≥ 2 && u ~= 0', 'x < 1 or y >= 2 and u != 0'],
    ['0 < x <= 1', '0 < x and x <= 1'],
    ['ln(x) + arctan(y) + np.sin(np.pi*x)', 'log(x) + atan(y) + sin(pi*x)'],
    ['1e-3 + .5 + 1E2', '0.001 + 0.5 + 100'],
    ['\\frac{g}{l}\\sin\\theta', 'g/l*sin(theta)'],
    ['\\frac12 x^{2}', '1/2*x^2'],
    ['$\\mu\\left(1 - x_1^2\\right) \\cdot y_{xx}$', 'μ*(1 - x1^2)*y_xx'],
    ['\\sqrt{x}\\,\\mathrm{e}^{-y}', 'sqrt(x)*e^(-y)'],
    ['\\sin^2\\theta \\cos 2\\pi x', 'sin(theta)^2*cos(2*pi*x)'],
    ['sinθ', 'sin(theta)'],
    ['sin(x)^2', 'sin(x)^2'],
    ['\\operatorname{sgn}(x) 0{,}5', 'sign(x)*0.5'],
    ['2e^x', '2*e^x'],
    ['max(1,5)', 'max(1, 5)'],
    ["x' = y;", 'y'],
    ['dx/dt = y', 'y'],
    ['\\dot x &= y, \\\\', 'y'],
    ['\\dot{x}_1 = y', 'y'],
    ['ẋ = y', 'y'],
    ['\\frac{d\\theta}{dt} = y', 'y'],
    ['x(k+1) = y', 'y'],
    ['x\u00a0+\u202fy\u200b', 'x + y'],
    ['lambda in E constructor', 'lambda*in*E*constructor'],
  ])('%s reads as %s', (text, reading) => expect(toText(read(text))).toBe(reading));

  test.each([
    ['-x^2', -9],
    ['2^3^2', 512],
    ['x^-1', 1 / 3],
    ['mod(-x, 2)', 1],
    ['\\sqrt[3]{-8}', -2],
    ['1 < x < 2', 0],
  ])('%s is %d at x = 3', (text, value) => expect(evaluate(read(text), new Map([['x', 3]]))).toBe(value));

  test('a declared name wins over a constant, but not over an exponent', () => {
    const expr = parseFormula('2e + pi + 1e-1', { names: new Set(['e', 'pi']) });
    expect(
      evaluate(
        expr,
        new Map([
          ['e', 10],
          ['pi', 100],
        ]),
      ),
    ).toBe(120.1);
  });

  test.each(['x1', 'x_1'])('a left side may name %s in either spelling', (rateOf) => {
    for (const left of ["x_1'", 'dx1/dt', '\\dot x_1', 'ẋ₁', 'x1dot', 'x_1⁺']) {
      expect(toText(read(`${left} = y`, { rateOf }))).toBe('y');
    }
  });
});

describe('errors', () => {
  test.each([
    ['1/2x', /ambiguous/, '1/2*x'],
    ['e^-2x', /ambiguous/, 'e^(-2*x)'],
    ['1,5*x', /with a point/, '1.5*x'],
    ['sin x y', /ambiguous/, 'sin(x)*y'],
    ['2e', /ambiguous/, '2*e'],
    ['x(t) + 1', /ambiguous/, 'x + 1'],
    ['2xy', /Unknown name "xy"/, '2x*y'],
    ['gsinx', /Unknown/, 'g*sin(x)'],
    ['thetta', /Unknown/, 'theta'],
    ['sine(x)', /Unknown/, 'sin(x)'],
    ['(x + 1', /never closed/, '(x + 1)'],
    ['x + 1)', /no matching/, 'x + 1'],
    ['x 2', /operator is missing/, 'x *2'],
    ['x +', /missing after/, undefined],
    [' ', /empty/, undefined],
    ['sin(1,5)', /one argument.*point/, undefined],
    ['sin^-1 x', /asin/, undefined],
    ["x'' = u", /first order/, undefined],
    ['1 000', /operator is missing/, undefined],
    ['L = x^2', /right side/, undefined],
    ['x = 1', /right side/, undefined],
    ['integral(x)', /cannot be used/, undefined],
    ['x % 2', /mod/, undefined],
    ['_{', /Unknown name/, undefined],
  ])('%s', (text, message, suggestion) => {
    expect(failure(text).message).toMatch(message);
    expect(failure(text).suggestion).toBe(suggestion);
  });

  test('an unknown name has its position', () => {
    expect(failure("x' = y + toString")).toMatchObject({
      span: { start: 9, end: 17 },
      unknownName: 'toString',
    });
  });

  test('a left side for another state is refused', () => {
    expect(failure("y' = u", { rateOf: 'x' }).message).toMatch(/equation for x.*speaks of y/);
  });

  test.each([
    ['x+'.repeat(10_001), /limit is 20000/],
    ['('.repeat(5000), /nested/],
    ['-'.repeat(5000), /nested/],
    ['sin '.repeat(4000), /nested/],
    [`${'x+'.repeat(5000)}x`, /follow one another/],
    [`${'0<('.repeat(60)}x${')<1'.repeat(60)}`, /chains/],
  ])('limit %#', (text, message) => expect(failure(text).message).toMatch(message));
});
