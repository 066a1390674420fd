import { burgers } from './templates/burgers';
import { orbit } from './templates/orbit';
import { roads } from './templates/roads';
import { ball, disk, inclusion, twoStates } from './templates/sensitivity';
import { flow } from './templates/flow';
import { poisson } from './templates/poisson';
import { springs } from './templates/springs';
import { room } from './templates/room';
import { fractional } from './templates/fractional';
import type { Template } from './template';

/** The keys are in links. */
export const TEMPLATES: ReadonlyMap<string, Template> = new Map([
  ['fractional', fractional],
  ['room', room],
  ['flow', flow],
  ['springs', springs],
  ['poisson', poisson],
  ['burgers', burgers],
  ['roads', roads],
  ['disk', disk],
  ['ball', ball],
  ['inclusion', inclusion],
  ['two-states', twoStates],
  ['orbit', orbit],
]);
