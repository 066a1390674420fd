import type { ReactElement } from 'react';
import { nameToTex } from '../../formula/tex';
import { sampleStates } from '../../scenario/declarations';
import type { DynamicProblem } from '../../scenario/document';
import type { FieldPath } from '../../scenario/input-error';
import { Add, Select, setting, Tools, useEditing } from '../editor/controls';
import { squaredSize, withHorizon } from '../editor/structure';
import { valueAt, withValue } from '../state/edit';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Equation, Fact, Section } from './rows';

const HORIZON = ['problem', 'horizon'];

export const isDiscrete = (problem: DynamicProblem): boolean =>
  problem.kind !== 'pde' && problem.time === 'discrete';

/** The discount rate is λ, unless the problem has taken that name. */
function discountSymbol(problem: DynamicProblem): string {
  return /lambda|λ/.test(JSON.stringify(problem)) ? '\\lambda_{\\mathrm{d}}' : '\\lambda';
}

function totalTex(problem: DynamicProblem): string {
  const { horizon } = problem;
  const weight = (time: string): string =>
    horizon.discount ? `\\mathrm{e}^{-${discountSymbol(problem)} ${time}}\\,` : '';
  const end = horizon.kind === 'infinite' ? '\\infty' : 'T';
  const running = isDiscrete(problem)
    ? `\\sum_{t=0}^{${end === 'T' ? 'T-1' : end}} ${weight('t')}\\ell`
    : `\\int_0^{${end}} ${weight('t')}\\ell\\,\\mathrm{d}t`;
  const hasTerminal = horizon.kind !== 'infinite' && horizon.terminalCost !== undefined;
  const total = hasTerminal ? `${running} + ${weight('T')}\\Phi` : running;
  const isRandom =
    problem.noise || problem.outputs || (problem.kind === 'pde' && problem.nodeNoise !== undefined);
  const mean = isRandom ? `\\mathbb{E}\\left[${total}\\right]` : total;
  const opponents =
    problem.kind === 'linear' ? [] : (problem.disturbances ?? []).map(({ name }) => nameToTex(name));
  const worst =
    opponents.length > 0 ? `\\${problem.sense === 'maximize' ? 'min' : 'max'}_{${opponents.join(',')}}` : '';
  return `\\displaystyle ${worst}${mean}`;
}

const SENSES = { minimize: 'minimise', maximize: 'maximise' };
const HORIZONS = { infinite: 'infinite horizon', finite: 'finite horizon', target: 'until a target' };

/** The constraint may stand in the problem or in its horizon, alone or as a list. */
function constraintPaths(problem: DynamicProblem): FieldPath[] {
  return [['terminalConstraint'], ['horizon', 'terminalConstraint']].flatMap((place) => {
    const spec = valueAt(problem, place);
    if (spec === undefined) return [];
    return Array.isArray(spec) ? spec.map((_, k) => ['problem', ...place, k]) : [['problem', ...place]];
  });
}

function firstConstraint(problem: DynamicProblem): string {
  if (problem.kind === 'pde') return `integral(${problem.field}) = 0`;
  return sampleStates(problem)
    .map((name) => `${name} = 0`)
    .join(', ');
}

export function Objective({ problem }: { problem: DynamicProblem }): ReactElement {
  const { horizon } = problem;
  const constraints = constraintPaths(problem);
  const editing = useEditing();
  return (
    <Section title={editing ? 'Objective' : problem.sense === 'maximize' ? 'Maximise' : 'Minimise'}>
      <Tools>
        <Select
          label="Sense"
          value={problem.sense ?? 'minimize'}
          choices={SENSES}
          edit={(scenario, sense) =>
            withValue(scenario, ['problem', 'sense'], sense === 'maximize' ? sense : undefined)
          }
        />
        <Select label="Horizon" value={horizon.kind} choices={HORIZONS} edit={withHorizon} />
      </Tools>
      <div className="facts">
        <Tex tex={totalTex(problem)} />
        <Fact>
          {horizon.discount ? <Tex tex={`${discountSymbol(problem)} = {}`} /> : <small>discount</small>}
          <Editable path={[...HORIZON, 'discount']} label="discount rate" absent="0" />
        </Fact>
        {horizon.kind === 'finite' && (
          <Fact>
            <Tex tex="T = {}" />
            <Editable path={[...HORIZON, 'time']} label="horizon" />
          </Fact>
        )}
      </div>
      {problem.kind === 'linear' ? (
        <div className="equation">
          <Tex tex={`\\ell = x^\\top Q\\,x + u^\\top R\\,u${problem.N ? ' + 2\\,x^\\top N u' : ''}`} />
        </div>
      ) : (
        <Equation left="\ell =" path={['problem', 'runningCost']} label="running cost" />
      )}
      {horizon.kind !== 'infinite' && horizon.terminalCost !== undefined && (
        <Equation left="\Phi =" path={[...HORIZON, 'terminalCost']} label="terminal cost" removable />
      )}
      {horizon.kind === 'target' && (
        <div className="equation">
          <small>
            <i>T</i> is when
          </small>
          <Editable path={[...HORIZON, 'target']} label="target" wide />
        </div>
      )}
      {constraints.map((path, k) => (
        <Equation
          key={k}
          left="\text{at }T\colon\;"
          path={path}
          label={k === 0 ? 'terminal constraint' : `terminal constraint ${k + 1}`}
          removable
        />
      ))}
      <Tools>
        {horizon.kind !== 'infinite' && horizon.terminalCost === undefined && (
          <Add
            what="terminal cost"
            edit={setting([...HORIZON, 'terminalCost'], horizon.kind === 'finite' ? squaredSize(problem) : 0)}
          />
        )}
        {horizon.kind === 'finite' && constraints.length === 0 && (
          <Add
            what="terminal constraint"
            edit={setting(['problem', 'terminalConstraint'], firstConstraint(problem))}
          />
        )}
      </Tools>
    </Section>
  );
}
