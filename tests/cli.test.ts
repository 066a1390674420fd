import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { reportToCsv } from '../src/cli/csv';
import { reportToJson } from '../src/cli/output';
import { encodeLink } from '../src/scenario/link';

const COMMAND = 'dist/cli/bellman-lab.js';
const EXAMPLE = 'src/catalog/examples/classics/double-integrator.json';
const scenario = JSON.parse(readFileSync(EXAMPLE, 'utf8'));
const folder = mkdtempSync(join(tmpdir(), 'bellman-lab-'));
afterAll(() => rmSync(folder, { recursive: true }));

const run = (args: string[], input?: string) =>
  spawnSync(process.execPath, [COMMAND, ...args], { input, encoding: 'utf8', timeout: 100_000 });
const solve = (change: object) => run(['solve', '-', '--json'], JSON.stringify({ ...scenario, ...change }));

describe('export', () => {
  test('prints the controller and nothing else', () => {
    const { status, stdout, stderr } = run(['export', EXAMPLE, '--language', 'python', '--run', '1']);
    expect([status, stderr]).toEqual([0, '']);
    expect(stdout).toMatch(/^# A feedback controller[^]*\ndef controller\(x, t=0.0\):/);
  });

  test.each([
    [[], /--language: Choose one of python, matlab, c/],
    [['--language', 'pyton'], /Did you mean "python"/],
    [['--language', 'c', '--run', '0'], /--run: This must be a whole number from 1/],
  ])('refuses %j', (flags, message) => {
    const { status, stdout, stderr } = run(['export', EXAMPLE, ...flags]);
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(message);
  });

  test('fails where no run has a controller', () => {
    const free = JSON.stringify({ ...scenario, runs: [{ method: 'uncontrolled' }] });
    const { status, stdout, stderr } = run(['export', '-', '--language', 'c'], free);
    expect([status, stdout]).toEqual([1, '']);
    expect(stderr).toMatch(/no feedback law/);
  });
});

describe('solve', () => {
  const utf16 = join(folder, 'from Notepad #1.json');
  writeFileSync(utf16, `\ufeff${JSON.stringify(scenario)}`, 'utf16le');

  test.each([
    ['a file', EXAMPLE],
    ['a UTF-16 file', utf16],
    ['an id', 'double-integrator'],
    ['a link', `https://example.org/lab/${encodeLink(scenario)}`],
    ['a link to an example', '#example=double-integrator'],
  ])('%s gives JSON and nothing else', (_, source) => {
    const { status, stdout, stderr } = run(['solve', source, '--json']);
    expect([status, stderr]).toEqual([0, '']);
    const [result] = JSON.parse(stdout).runs;
    expect(result).toMatchObject({ method: 'lqr', converged: true, warnings: [] });
    expect(result.starts[0].value).toBeCloseTo(Math.sqrt(3), 9);
    expect(result.starts[0].cost).toBeCloseTo(Math.sqrt(3), 4);
  });

  test('without --json it prints a table', () => {
    expect(run(['solve', 'double-integrator']).stdout).toMatch(
      /lqr: converged.*\n +start +value.*\n +1 +1\.73205 /,
    );
  });

  test('--set and --csv make one table of many solves', () => {
    const file = join(folder, 'sweep.json');
    const problem = {
      ...scenario.problem,
      A: [[0]],
      B: [[1]],
      Q: [['cost']],
      R: [[1]],
      states: undefined,
      controls: undefined,
      parameters: { cost: 1 },
    };
    writeFileSync(file, JSON.stringify({ version: 1, problem, runs: [{ method: 'lqr' }], starts: [[1]] }));
    const text =
      run(['solve', file, '--csv', '--set', 'cost=4']).stdout +
      run(['solve', file, '--csv', '--no-header', '--set=cost=+3^2']).stdout;
    const [header, ...rows] = text
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    const column = (name: string) => rows.map((row) => row[header.indexOf(name)]);
    expect(column('cost')).toEqual(['4', "'+3^2"]);
    expect(column('value').map(Number)).toEqual([expect.closeTo(2, 9), expect.closeTo(3, 9)]);
    expect(column('cost_').map(Number)).toEqual([expect.closeTo(2, 3), expect.closeTo(3, 3)]);
  });

  test('in CSV a failed run has a row, and text stays text', () => {
    const csv = reportToCsv({ runs: [{ method: 'lqr', error: '=A1, "b"\n\u001b' }] }, { a: -1 }, false);
    expect(csv).toBe(`-1,1,lqr,,false,,,,,,,,,,,"'=A1, ""b""  "\n`);
  });

  test('a terminal gets a progress bar that fits it, and is wiped', () => {
    const terminal = 'data:text/javascript,Object.assign(process.stderr,{isTTY:true,columns:36})';
    const { stderr } = spawnSync(process.execPath, ['--import', terminal, COMMAND, 'solve', EXAMPLE], {
      encoding: 'utf8',
    });
    const lines = stderr.replaceAll('\u001b[K', '').split('\r');
    expect(lines).toContainEqual(expect.stringMatching(/^\[#{20}\] 100% .{7}$/));
    expect(lines.at(-1)).toBe('');
  });

  test('output larger than a pipe holds arrives whole', () => {
    const { stdout } = solve({ starts: Array(600).fill([1, 0]), duration: 0.1 });
    expect(stdout.length).toBeGreaterThan(2 ** 17);
    expect(JSON.parse(stdout).runs[0].starts).toHaveLength(600);
  });

  test('infinity is written as text', () => {
    const { metrics } = JSON.parse(reportToJson({ runs: [{ metrics: { a: Infinity, b: -Infinity } }] }))
      .runs[0];
    expect(metrics).toEqual({ a: 'Infinity', b: '-Infinity' });
  });

  test('a run that cannot be done has an error, and the exit code is 1', () => {
    const { status, stdout } = solve({
      problem: {
        ...scenario.problem,
        A: [
          [1, 0],
          [0, -1],
        ],
      },
    });
    expect(status).toBe(1);
    expect(JSON.parse(stdout).runs[0].error).toMatch(/stabilis/);
  });
});

describe('bad input exits with 2 and names the cause', () => {
  test.each([
    [{ starts: [['1', 'pj']] }, /starts\[0\]\[1\]: Unknown name "pj".*at character 1/],
    [{ durration: 1 }, /durration: .*"duration"/],
    [{ runs: [{ method: 'lqrr' }] }, /runs\[0\].method: .*lqr/],
    [{ runs: [{ method: 'lqr', options: { foo: 1 } }] }, /runs\[0\].options.foo: /],
  ])('%j', (change, message) => {
    expect(solve(change)).toMatchObject({ status: 2, stdout: '', stderr: expect.stringMatching(message) });
  });

  test.each([
    ['solve', /needs a file/],
    ['solve missing.json', /no such file/],
    ['solve ./src', /folder/],
    ['solve pendulm', /"pendulum"/],
    [`solve ${encodeLink(scenario).slice(0, 60)}`, /cut short/],
    ['solve https://example.org/', /holds no scenario/],
    ['solve heat --jsno', /"--json"/],
    ['solve heat burgers', /too many/],
    ['solve van-der-pol --set mu', /--set: Write name=value/],
    ['solve van-der-pol --set muu=1', /--set: .*Did you mean "mu"/],
    ['solve van-der-pol --set mu=abc', /parameters.mu: Unknown name "abc"/],
    ['solve heat --csv --json', /one of --json and --csv/],
    ['slove', /"solve"/],
    ['methods lqrr', /"lqr"/],
    ['--port', /needs a value/],
    ['--port 70000', /0 to 65535/],
  ])('bellman-lab %s', (line, message) => {
    expect(run(line.split(' '))).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringMatching(message),
    });
  });
});

test.each([
  ['--help', /bellman-lab solve/],
  ['--version', /^\d+\.\d+\.\d+\n$/],
  ['examples', /^van-der-pol +Van der Pol/m],
  ['methods', /^value-iteration +\S/m],
  ['methods value-iteration', /^ {2}nodes: a whole number from \d/m],
])('bellman-lab %s', (line, output) => {
  expect(run(line.split(' '))).toMatchObject({ status: 0, stdout: expect.stringMatching(output) });
});

describe('the server', () => {
  let server;
  let address: URL;

  beforeAll(async () => {
    server = spawn(process.execPath, [COMMAND, '--port', '0'], { stdio: ['ignore', 'pipe', 'inherit'] });
    const [line] = await once(server.stdout, 'data');
    address = new URL(/http\S+/.exec(String(line))[0]);
  }, 60_000);
  afterAll(() => void server.kill());

  test('serves the page and its script on loopback', async () => {
    expect(address.hostname).toBe('127.0.0.1');
    const page = await (await fetch(`${address}?from=test`)).text();
    const script = await fetch(new URL(/src="([^"]+\.js)"/.exec(page)[1], address));
    expect(script.headers.get('content-type')).toMatch(/javascript/);
  });

  // fetch would tidy these paths before sending them.
  test.each(['/../cli/bellman-lab.js', '/..%2f..%2fpackage.json', '/%00', '/%', '/assets'])(
    'has no %s',
    async (path) => {
      const [response] = await once(get({ host: address.hostname, port: address.port, path }), 'response');
      expect(response.resume().statusCode).toBe(404);
    },
  );

  test('says when its port is busy', () => {
    expect(run(['--port', address.port])).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/already in use.*--port/),
    });
  });
});
