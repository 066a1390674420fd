import { flow } from './templates/flow';
import { room } from './templates/room';
import { fractional } from './templates/fractional';
import type { Template } from './template';

/** The keys are in links. */
export const TEMPLATES: ReadonlyMap<string, Template> = new Map([
  ['fractional', fractional],
  ['room', room],
  ['flow', flow],
]);
