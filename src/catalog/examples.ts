import { nearest } from '../formula/nearest';
import type { Scenario } from '../scenario/document';
import { InputError } from '../scenario/input-error';
import { checkScenario } from '../scenario/schema';

export interface Example {
  id: string;
  title: string;
  description: string;
  group: string;
  /** The ids of the methods that it runs. */
  methods: string[];
}

/** The folders of `examples/` in the gallery's order. */
const GROUPS: Record<string, string> = {
  classics: 'Start here',
  textbook: 'Textbook problems',
  uncertainty: 'Noise, opponents and obstacles',
  trajectory: 'Pontryagin’s principle: the best path from one start',
  pde: 'Partial differential equations',
  'differential-riccati': 'Differential Riccati equations and LQG: tests of Mena’s thesis',
  sdre: 'State-dependent Riccati equations',
  krylov: 'Large Riccati equations: tests of Alla and Simoncini',
  grid: 'Grid methods: tests of Alla, Falcone and Kalise',
  'high-order': 'High order: tests of Garcke and Kalmykov',
  'lax-friedrichs': 'Finite differences: tests of Kunisch and Xie',
  patchy: 'Patchy decomposition: tests of Cacace and Falcone',
  tree: 'Dynamic programming on a tree: tests of Alla, Falcone and Saluzzi',
  shepard: 'Scattered nodes: tests of Alla, Oliveira and Santin',
  'max-plus': 'Max-plus methods: after Akian and Fodjo, and Dower',
  pod: 'POD and HJB: tests of Alla’s thesis',
  'adaptive-pod': 'Adaptive POD: tests of Alla’s thesis',
  'pod-lax-friedrichs': 'Boundary control of Burgers: tests of Kunisch and Xie',
  parametric: 'Feedback for a family of parameters: tests of Alla, Haasdonk and Schmidt',
  series: 'Power series and patches: tests of Aguilar and Krener',
  bilinear: 'Fokker–Planck control: tests of Breiten, Kunisch and Pfeiffer',
  galerkin: 'Polynomial Galerkin: tests of Kalise and Kunisch',
  'tensor-train': 'Tensor trains: tests of Dolgov, Kalise and Saluzzi',
  robust: 'H∞ control: tests of Milić and others, and of Kalise, Kundu and Kunisch',
  seals: 'The linear HJB equation: tests of Stefansson and Leong',
  neural: 'Neural networks for games: tests of Yang, Gim and Kim',
  mpc: 'Model predictive control: tests of Alla’s thesis',
  delay: 'Delays: tests of Cacace, Ferretti and Rafiei',
  'tree-shooting': 'Problems glued along a tree: tests of Heinzelreiter’s thesis',
  'pde-optimisation': 'Open-loop control of PDEs: fractional diffusion, a heated room, flow',
  related: 'Estimation, and the neighbours of optimal control',
};

export const DEFAULT_EXAMPLE = 'van-der-pol';

const files = import.meta.glob<Scenario>('./examples/*/*.json', { eager: true, import: 'default' });

const entries = Object.entries(files).map(([path, scenario]) => {
  const [folder, id] = path.slice('./examples/'.length, -'.json'.length).split('/');
  return { folder, id, scenario };
});

function rank({ folder, id }: (typeof entries)[number]): number {
  if (id === DEFAULT_EXAMPLE) return -1;
  const folders = Object.keys(GROUPS);
  return folders.includes(folder) ? folders.indexOf(folder) : folders.length;
}

export const EXAMPLES: readonly Example[] = entries
  .toSorted((a, b) => rank(a) - rank(b) || a.folder.localeCompare(b.folder) || a.id.localeCompare(b.id))
  .map(({ folder, id, scenario }) => ({
    id,
    title: scenario.title ?? id,
    description: scenario.description ?? '',
    group: GROUPS[folder] ?? folder,
    methods: scenario.runs.map(({ method }) => method),
  }));

/** The classroom sibling of a `-paper` example, if it has one; otherwise the id itself. */
export function classroomId(id: string): string {
  const sibling = id.replace(/-paper$/, '');
  return entries.some((entry) => entry.id === sibling) ? sibling : id;
}

export async function loadExample(id: string): Promise<Scenario> {
  const entry = entries.find((candidate) => candidate.id === id);
  if (entry) return checkScenario(structuredClone(entry.scenario));
  const ids = entries.map((candidate) => candidate.id);
  const guess = nearest(id, ids);
  throw InputError.at(['example'], `there is no example "${id}".${guess ? ` Did you mean "${guess}"?` : ''}`);
}
