import { readFileSync } from 'node:fs';
import { readScenarioFile } from '../src/scenario/file';
import { solveAll } from './support';

const runs = await solveAll(readScenarioFile(readFileSync(0)));
const seconds = runs.reduce((sum, run) => sum + run.state().seconds, 0);
console.log(JSON.stringify({ seconds, peakMegabytes: process.resourceUsage().maxRSS / 1024 }));
