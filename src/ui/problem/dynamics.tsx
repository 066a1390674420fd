import { Fragment, type ReactElement } from 'react';
import { add, multiply } from '../../formula/simplify';
import { nameToTex, toTex } from '../../formula/tex';
import { type Expr, variable } from '../../formula/tree';
import type {
  Constant,
  EdgeSpec,
  LinearProblem,
  OdeProblem,
  PdeProblem,
  Problem,
} from '../../scenario/document';
import { Tex } from '../widgets/tex';
import { Editable, tryReading } from './editable';
import { isDiscrete } from './objective';
import { Equation, Fact, Intervals, Matrix, Section } from './rows';

function rateTex(name: string, discrete: boolean): string {
  const tex = nameToTex(name);
  if (discrete) return `{${tex}}^{+}`;
  const [stem] = tex.split('_{');
  return `\\dot{${stem}}${tex.slice(stem.length)}`;
}

function OdeEquations({ problem }: { problem: OdeProblem }): ReactElement[] {
  // A missing or a surplus equation gets its line too, so that the count can be mended here.
  const count = Math.max(problem.states.length, problem.dynamics.length);
  return Array.from({ length: Math.min(count, problem.dynamics.length + 1) }, (_, k) => {
    const name: string | undefined = problem.states[k]?.name;
    return (
      <Equation
        key={k}
        left={name === undefined ? '\\text{?} =' : `${rateTex(name, isDiscrete(problem))} =`}
        path={['problem', 'dynamics', k]}
        label={name === undefined ? `surplus equation ${k + 1}` : `equation for ${name}`}
        absent={name === undefined && k === count - 1 ? '' : undefined}
      />
    );
  });
}

function LinearEquations({ problem }: { problem: LinearProblem }): ReactElement {
  return (
    <>
      <div className="equation">
        <Tex tex={`${problem.E ? 'E\\,' : ''}${rateTex('x', isDiscrete(problem))} = A\\,x + B\\,u`} />
      </div>
      <div className="facts">
        {(['E', 'A', 'B', 'Q', 'R', 'N'] as const).map((name) => {
          const rows = problem[name];
          return rows && <Matrix key={name} name={name} path={['problem', name]} rows={rows} />;
        })}
      </div>
    </>
  );
}

function Edge({
  problem,
  axis,
  side,
  edge,
}: {
  problem: PdeProblem;
  axis: number;
  side: number;
  edge: EdgeSpec;
}): ReactElement | null {
  const { name, min, max } = problem.space[axis];
  const path = ['problem', 'edges', name, side];
  if (edge.kind === 'periodic') {
    return side > 0 ? null : (
      <Fact>
        <small>periodic in</small>
        <Tex tex={nameToTex(name)} />
      </Fact>
    );
  }
  const constant = (key: string, value: Constant): Expr =>
    tryReading(problem, [...path, key], value) ?? variable('?');
  const [field, slope] = [variable(problem.field), variable(`${problem.field}_${name}`)];
  const left =
    edge.kind === 'robin'
      ? `(${toTex(add(multiply(constant('a', edge.a), field), multiply(constant('b', edge.b), slope)))})`
      : toTex(edge.kind === 'neumann' ? slope : field);
  return (
    <Fact>
      <Tex tex={`${left}|_{${nameToTex(name)} = ${toTex(constant('place', side === 0 ? min : max))}} = {}`} />
      <Editable
        path={[...path, 'value']}
        label={`value at the ${side === 0 ? 'lower' : 'upper'} edge of ${name}`}
        absent="0"
      />
    </Fact>
  );
}

function Reference({
  problem: { field, reference, controls },
}: {
  problem: PdeProblem;
}): ReactElement | null {
  const path = ['problem', 'reference'];
  const name = nameToTex(`${field}_ref`);
  if (reference === undefined) return null;
  if (typeof reference !== 'object') return <Equation left={`${name} =`} path={path} label="reference" />;
  return (
    <>
      <div className="equation">
        <Tex tex={name} />
        <small>solves the same equation with</small>
      </div>
      {reference.control.map((_, k) => (
        <Equation
          key={k}
          left={`${nameToTex(controls[k]?.name ?? '?')} =`}
          path={[...path, 'control', k]}
          label={`reference input ${k + 1}`}
        />
      ))}
      {reference.start !== undefined && (
        <Equation left={`{${name}}|_{t=0} =`} path={[...path, 'start']} label="start of the reference" />
      )}
    </>
  );
}

function PdeEquations({ problem }: { problem: PdeProblem }): ReactElement {
  const { field, space, edges } = problem;
  return (
    <>
      <Equation
        left={`${nameToTex(`${field}_t`)} =`}
        path={['problem', 'dynamics']}
        label={`equation for ${field}`}
      />
      <div className="facts">
        {space.flatMap(({ name }, axis) =>
          (Object.hasOwn(edges, name) ? edges[name] : []).map((edge, side) => (
            <Edge key={`${axis} ${side}`} problem={problem} axis={axis} side={side} edge={edge} />
          )),
        )}
      </div>
      <Reference problem={problem} />
    </>
  );
}

function ControlSet({ problem: { controlSet } }: { problem: Problem }): ReactElement | undefined {
  if (controlSet?.kind === 'ball') {
    return (
      <Fact>
        <small>controls in a ball of radius</small>
        <Editable path={['problem', 'controlSet', 'radius']} label="radius of the ball" />
      </Fact>
    );
  }
  return controlSet && <small>controls from a list of {controlSet.vectors.length}</small>;
}

function Boundary({
  problem: { boundary },
}: {
  problem: OdeProblem | LinearProblem;
}): ReactElement | undefined {
  if (boundary?.kind === 'constraint') return <small>The state may not leave its box.</small>;
  return (
    boundary && (
      <div className="equation">
        <small>leaving the box costs</small>
        <Editable path={['problem', 'boundary', 'value']} label="exit cost" wide />
      </div>
    )
  );
}

export function Dynamics({ problem }: { problem: Problem }): ReactElement {
  return (
    <Section title="Subject to">
      {problem.kind === 'ode' && <OdeEquations problem={problem} />}
      {problem.kind === 'linear' && <LinearEquations problem={problem} />}
      {problem.kind === 'pde' && <PdeEquations problem={problem} />}
      {problem.kind !== 'pde' && problem.noise && (
        <div className="facts">
          <small>
            plus noise <Tex tex="\sigma\,\mathrm{d}W" />
          </small>
          <Matrix name="sigma" path={['problem', 'noise']} rows={problem.noise} />
        </div>
      )}
      <div className="facts">
        {problem.kind === 'pde' ? (
          <>
            <Intervals path={['problem', 'space']} specs={problem.space} />
            <Fact>
              {problem.space.map(({ name }, k) => (
                <Fragment key={k}>
                  {k > 0 && <Tex tex="\times" />}
                  <Editable path={['problem', 'space', k, 'nodes']} label={`nodes along ${name}`} />
                </Fragment>
              ))}
              <small>nodes</small>
            </Fact>
          </>
        ) : (
          <Intervals path={['problem', 'states']} specs={problem.states} />
        )}
        <Intervals path={['problem', 'controls']} specs={problem.controls} />
        {problem.kind !== 'linear' && (
          <Intervals path={['problem', 'disturbances']} specs={problem.disturbances} />
        )}
        <ControlSet problem={problem} />
      </div>
      {problem.kind !== 'pde' && <Boundary problem={problem} />}
    </Section>
  );
}
