import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const isOnPath = (command) => !spawnSync(command, ['--version']).error;
export const CAN_RUN = { python: isOnPath('python3'), c: isOnPath('cc'), matlab: isOnPath('octave-cli') };

/** Each driver reads rows of `t x…` from points.txt, and prints a row of controls for each. */
const DRIVERS = {
  python: () => [
    [
      'python3',
      '-B',
      '-c',
      `from controller import controller
for line in open("points.txt"):
    t, *x = map(float, line.split())
    print(*controller(x, t))`,
    ],
  ],
  c(write, stateCount, controlCount) {
    write(
      'main.c',
      `#include <stdio.h>
void controller(const double x[], double t, double u[]);
int main(void) {
  FILE *points = fopen("points.txt", "r");
  double t, x[${stateCount}], u[${controlCount}];
  while (fscanf(points, "%lf", &t) == 1) {
    for (int i = 0; i < ${stateCount}; i++) if (fscanf(points, "%lf", x + i) != 1) return 1;
    controller(x, t, u);
    for (int j = 0; j < ${controlCount}; j++) printf("%.17g ", u[j]);
    printf("\\n");
  }
}`,
    );
    return [
      [
        'cc',
        '-std=c99',
        '-pedantic',
        '-Wall',
        '-Werror',
        '-ffp-contract=off',
        'main.c',
        'controller.c',
        '-lm',
        '-o',
        'main',
      ],
      ['./main'],
    ];
  },
  matlab: () => [
    [
      'octave-cli',
      '--norc',
      '--no-history',
      '--quiet',
      '--eval',
      `for row = load('points.txt')', fprintf('%.17g ', controller(row(2:end), row(1))); fprintf('\\n'); end`,
    ],
  ],
};

/** What the exported code returns at each point `{ x, t }`. */
export function runExported({ fileName, code }, language, points, controlCount) {
  const cwd = mkdtempSync(join(tmpdir(), 'bellman-export-'));
  const write = (name, text) => writeFileSync(join(cwd, name), text);
  try {
    write(fileName, code);
    write('points.txt', points.map(({ x, t }) => `${t} ${x.join(' ')}\n`).join(''));
    const outputs = DRIVERS[language](write, points[0].x.length, controlCount).map(([command, ...args]) =>
      execFileSync(command, args, { cwd, encoding: 'utf8', stdio: 'pipe', timeout: 60_000 }),
    );
    return outputs
      .at(-1)
      .trim()
      .split('\n')
      .map((line) => line.trim().split(' ').map(Number));
  } finally {
    rmSync(cwd, { recursive: true });
  }
}
