import { buildCommand, compareWorkers, exampleAt } from './workers';

/** Both on 800² nodes. The first takes so few sweeps that the set-up, which is partly on one thread, weighs most. */
const CASES = [
  { id: 'patchy-eikonal-paper', epsilon: 3e-4 },
  { id: 'patchy-eikonal-paper', epsilon: 2.5e-3 },
  { id: 'patchy-zermelo-paper', epsilon: 1e-9 },
];

export function benchPatchy(): void {
  buildCommand();
  for (const { id, epsilon } of CASES) {
    const example = exampleAt(`patchy/${id}`);
    example.problem.parameters = { ...example.problem.parameters, epsilon };
    console.log(`Patchy decomposition, ${id} with ε = ${epsilon}, by the clock`);
    compareWorkers(example, 'sweeps');
  }
}
