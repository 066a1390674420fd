import type { ReactElement } from 'react';
import { add, multiply } from '../../formula/simplify';
import { nameToTex, toTex } from '../../formula/tex';
import { type Expr, variable } from '../../formula/tree';
import type { Constant, EdgeSpec, PdeProblem } from '../../scenario/document';
import { Add, Select, setting, Tools, useEditing } from '../editor/controls';
import { tryReading } from '../editor/reading';
import { withEdge } from '../editor/structure';
import { withValue } from '../state/edit';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';
import { Equation, Fact } from './rows';

const EDGES = { dirichlet: 'Dirichlet', neumann: 'Neumann', robin: 'Robin', periodic: 'periodic' };
const REFERENCES = {
  none: 'no reference to track',
  formula: 'track a formula',
  solution: 'track a solution',
};
const SCHEMES = {
  central: 'central differences',
  upwind: 'upwind differences',
  elements: 'finite elements',
  chebyshev: 'Chebyshev collocation',
  'chebyshev-sum': 'Chebyshev, integrals as plain sums',
};
const REFERENCE = ['problem', 'reference'];

interface EdgeProps {
  problem: PdeProblem;
  axis: number;
  side: number;
  edge: EdgeSpec;
}

const edgeWords = (side: number, name: string): string => `${side === 0 ? 'lower' : 'upper'} edge of ${name}`;

function Edge({ problem, axis, side, edge }: EdgeProps): ReactElement | null {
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
      <Editable path={[...path, 'value']} label={`value at the ${edgeWords(side, name)}`} absent="0" />
    </Fact>
  );
}

function EditedEdge(props: EdgeProps): ReactElement | null {
  const { problem, axis, side, edge } = props;
  const { name } = problem.space[axis];
  if (side > 0 && problem.edges[name].every(({ kind }) => kind === 'periodic')) return null;
  return (
    <div className="facts edge">
      <Select
        label={`Kind of the ${edgeWords(side, name)}`}
        value={edge.kind}
        choices={EDGES}
        edit={(scenario, kind) => withEdge(scenario, name, side, kind)}
      />
      <Edge {...props} />
      {edge.kind === 'robin' &&
        ['a', 'b'].map((key) => (
          <Fact key={key}>
            <Tex tex={`${key} = {}`} />
            <Editable
              path={['problem', 'edges', name, side, key]}
              label={`${key} at the ${edgeWords(side, name)}`}
            />
          </Fact>
        ))}
    </div>
  );
}

function ReferenceTools({ problem: { reference, controls } }: { problem: PdeProblem }): ReactElement {
  const kind = typeof reference === 'object' ? 'solution' : reference === undefined ? 'none' : 'formula';
  const specs = { none: undefined, formula: 0, solution: { control: controls.map(() => 0) } };
  return (
    <Tools>
      <Select
        label="Reference"
        value={kind}
        choices={REFERENCES}
        edit={(scenario, chosen) => withValue(scenario, REFERENCE, specs[chosen])}
      />
      {typeof reference === 'object' && reference.start === undefined && (
        <Add what="its own start" edit={setting([...REFERENCE, 'start'], 0)} />
      )}
    </Tools>
  );
}

function Reference({
  problem: { field, reference, controls },
}: {
  problem: PdeProblem;
}): ReactElement | null {
  const name = nameToTex(`${field}_ref`);
  if (reference === undefined) return null;
  if (typeof reference !== 'object')
    return <Equation left={`${name} =`} path={REFERENCE} label="reference" />;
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
          path={[...REFERENCE, 'control', k]}
          label={`reference input ${k + 1}`}
        />
      ))}
      {reference.start !== undefined && (
        <Equation
          left={`{${name}}|_{t=0} =`}
          path={[...REFERENCE, 'start']}
          label="start of the reference"
          removable
        />
      )}
    </>
  );
}

function Potential({
  problem: { field, potential, reference },
}: {
  problem: PdeProblem;
}): ReactElement | null {
  if (potential === undefined) return null;
  return (
    <>
      <div className="equation">
        <Tex tex={`\\qquad {} + \\nabla \\cdot (${nameToTex(field)} \\nabla \\Phi)`} />
      </div>
      <Equation left="\Phi =" path={['problem', 'potential']} label="potential" removable />
      <div className="facts">
        <Fact>
          <small>a density of mass 1, with no flux through the edges</small>
        </Fact>
        {reference === undefined && (
          <Fact>
            <Tex tex={nameToTex(`${field}_ref`)} />
            <small>is its steady state without control</small>
          </Fact>
        )}
      </div>
    </>
  );
}

export function PdeEquations({ problem }: { problem: PdeProblem }): ReactElement {
  const { field, otherFields = [], space, edges } = problem;
  const isEditing = useEditing();
  const Shown = isEditing ? EditedEdge : Edge;
  return (
    <>
      <Equation
        left={`${nameToTex(`${field}_t`)} =`}
        path={['problem', 'dynamics']}
        label={`equation for ${field}`}
      />
      {otherFields.map(({ name }, k) => (
        <Equation
          key={k}
          left={`${nameToTex(`${name}_t`)} =`}
          path={['problem', 'otherFields', k, 'dynamics']}
          label={`equation for ${name}`}
        />
      ))}
      <Potential problem={problem} />
      <div className="facts">
        {(isEditing || problem.potential === undefined) &&
          space.flatMap(({ name }, axis) =>
            (Object.hasOwn(edges, name) ? edges[name] : []).map((edge, side) => (
              <Shown key={`${axis} ${side}`} problem={problem} axis={axis} side={side} edge={edge} />
            )),
          )}
        {otherFields.length > 0 && (
          <Fact>
            <small>{otherFields.map(({ name }) => name).join(', ')}: the same edges, with the value 0</small>
          </Fact>
        )}
        {!isEditing && problem.scheme && (
          <Fact>
            <small>{SCHEMES[problem.scheme]}</small>
          </Fact>
        )}
      </div>
      <Tools>
        <Select
          label="Scheme in space"
          value={problem.scheme ?? 'central'}
          choices={SCHEMES}
          edit={(scenario, scheme) => withValue(scenario, ['problem', 'scheme'], scheme)}
        />
        {problem.potential === undefined && (
          <Add what="a potential" edit={setting(['problem', 'potential'], `${space[0].name}^2/2`)} />
        )}
      </Tools>
      <ReferenceTools problem={problem} />
      <Reference problem={problem} />
    </>
  );
}
