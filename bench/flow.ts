import { buildCommand, compareWorkers, exampleAt } from './workers';

export function benchFlow(): void {
  buildCommand();
  for (const id of ['stokes-exact-paper', 'oseen-cavity-paper']) {
    console.log(`Parallel in time, ${id}, by the clock`);
    compareWorkers(exampleAt(`pde-optimisation/${id}`), 'outer iterations');
  }
}
