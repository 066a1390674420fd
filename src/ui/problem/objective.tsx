import type { ReactElement } from 'react';
import { nameToTex } from '../../formula/tex';
import type { Problem } from '../../scenario/document';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Equation, Fact, Section } from './rows';

const HORIZON = ['problem', 'horizon'];

export const isDiscrete = (problem: Problem): boolean =>
  problem.kind !== 'pde' && problem.time === 'discrete';

/** The discount rate is λ, unless the problem has taken that name. */
function discountSymbol(problem: Problem): string {
  return /lambda|λ/.test(JSON.stringify(problem)) ? '\\lambda_{\\mathrm{d}}' : '\\lambda';
}

function totalTex(problem: Problem): string {
  const { horizon } = problem;
  const weight = (time: string): string =>
    horizon.discount ? `\\mathrm{e}^{-${discountSymbol(problem)} ${time}}\\,` : '';
  const end = horizon.kind === 'infinite' ? '\\infty' : 'T';
  const running = isDiscrete(problem)
    ? `\\sum_{t=0}^{${end === 'T' ? 'T-1' : end}} ${weight('t')}\\ell`
    : `\\int_0^{${end}} ${weight('t')}\\ell\\,\\mathrm{d}t`;
  const hasTerminal = horizon.kind !== 'infinite' && horizon.terminalCost !== undefined;
  const total = hasTerminal ? `${running} + ${weight('T')}\\Phi` : running;
  const mean = problem.kind !== 'pde' && problem.noise ? `\\mathbb{E}\\left[${total}\\right]` : total;
  const opponents =
    problem.kind === 'linear' ? [] : (problem.disturbances ?? []).map(({ name }) => nameToTex(name));
  const worst =
    opponents.length > 0 ? `\\${problem.sense === 'maximize' ? 'min' : 'max'}_{${opponents.join(',')}}` : '';
  return `\\displaystyle ${worst}${mean}`;
}

export function Objective({ problem }: { problem: Problem }): ReactElement {
  const { horizon } = problem;
  return (
    <Section title={problem.sense === 'maximize' ? 'Maximise' : 'Minimise'}>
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
        <Equation left="\Phi =" path={[...HORIZON, 'terminalCost']} label="terminal cost" />
      )}
      {horizon.kind === 'target' && (
        <div className="equation">
          <small>
            <i>T</i> is when
          </small>
          <Editable path={[...HORIZON, 'target']} label="target" wide />
        </div>
      )}
    </Section>
  );
}
