import { Fragment, type ReactElement, type ReactNode } from 'react';
import { nameToTex } from '../../formula/tex';
import type { Constant, PdeControlSpec } from '../../scenario/document';
import { INDEX, isFamily, specToTex } from '../../scenario/families';
import type { FieldPath } from '../../scenario/input-error';
import { Remove, useEditing } from '../editor/controls';
import { MatrixInput } from '../editor/matrix-input';
import { removeEntry } from '../editor/structure';
import { withValue } from '../state/edit';
import { Tex } from '../widgets/tex';
import { Editable } from './editable';

export function Section({ title, children }: { title: string; children: ReactNode }): ReactElement {
  return (
    <section className="statement">
      <h3>{title}</h3>
      {children}
    </section>
  );
}

/** `left` is TeX, and ends in the sign that joins it to the formula. */
export function Equation({
  left,
  removable,
  ...field
}: {
  left: string;
  path: FieldPath;
  label: string;
  absent?: string;
  removable?: boolean;
}): ReactElement {
  const editing = useEditing();
  return (
    <div className="equation">
      <Tex tex={`${left}{}`} />
      <Editable {...field} wide />
      {editing && removable && (
        <Remove what={`the ${field.label}`} edit={(all) => removeEntry(all, field.path)} />
      )}
    </div>
  );
}

export function Fact({ children }: { children: ReactNode }): ReactElement {
  return <span className="fact">{children}</span>;
}

/** "∈ [min, max]" for the variable at `path`. */
export function Bounds({
  path,
  spec: { name, min, max },
}: {
  path: FieldPath;
  spec: PdeControlSpec;
}): ReactElement {
  const mayBeOpen = path[1] === 'controls' || path[1] === 'disturbances';
  return (
    <>
      <Tex tex={`{} \\in ${min === undefined ? '(' : '['}`} />
      <Editable
        path={[...path, 'min']}
        label={`lower bound of ${name}`}
        absent={mayBeOpen ? '-\\infty' : undefined}
      />
      <Tex tex=",\," />
      <Editable
        path={[...path, 'max']}
        label={`upper bound of ${name}`}
        absent={mayBeOpen ? '\\infty' : undefined}
      />
      <Tex tex={max === undefined ? ')' : ']'} />
    </>
  );
}

/** How far the index of a family runs. */
export function Count({ path, spec }: { path: FieldPath; spec: PdeControlSpec }): ReactElement | null {
  if (!isFamily(spec)) return null;
  return (
    <>
      <Tex tex={`,\\ ${INDEX} = 1, \\dots, {}`} />
      <Editable path={[...path, 'count']} label={`count of ${spec.name}`} />
    </>
  );
}

/** The interval of each named variable in the list at `path`. */
export function Intervals({
  path,
  specs = [],
}: {
  path: FieldPath;
  specs?: PdeControlSpec[];
}): ReactElement[] {
  return specs.map((spec, k) => (
    <Fact key={k}>
      <Tex tex={specToTex(spec)} />
      <Bounds path={[...path, k]} spec={spec} />
      <Count path={[...path, k]} spec={spec} />
      {spec.periodic && <small>periodic</small>}
      {spec.distributed && <small>at every point</small>}
    </Fact>
  ));
}

/** A longer vector is only named by its size, and is edited as a whole. */
const MOST_COORDINATES = 24;

interface PointProps {
  /** TeX. */
  symbol: string;
  /** Begins the label of each coordinate. */
  what: string;
  path: FieldPath;
  names: string[];
  point: Constant[];
}

export function Point({ symbol, what, path, names, point }: PointProps): ReactElement {
  const editing = useEditing();
  if (point.length > MOST_COORDINATES) {
    return (
      <div>
        <Tex tex={`${symbol} \\in \\mathbb{R}^{${point.length}}`} />
        {editing && (
          <MatrixInput
            label={what}
            path={path}
            rows={[point]}
            place={(scenario, rows) => ({ scenario: withValue(scenario, path, rows.flat()), notes: [] })}
          />
        )}
      </div>
    );
  }
  // A coordinate that is missing gets its field too, so that the count can be mended here.
  const count = Math.min(Math.max(point.length, names.length), point.length + 1);
  return (
    <span className="fact point">
      <Tex tex={`${symbol} = (`} />
      {Array.from({ length: count }, (_, k) => (
        <Fragment key={k}>
          {k > 0 && <Tex tex=",\," />}
          <Editable
            path={[...path, k]}
            label={`${what} of ${names[k] ?? `entry ${k + 1}`}`}
            absent={k < names.length ? undefined : ''}
          />
        </Fragment>
      ))}
      <Tex tex=")" />
    </span>
  );
}

/** A larger matrix is only named by its size. */
const MOST_ENTRIES = { rows: 8, columns: 8 };

export function Matrix({
  name,
  path,
  rows,
}: {
  name: string;
  path: FieldPath;
  rows: unknown[][];
}): ReactElement {
  const columns = Math.max(0, ...rows.map((row) => row.length));
  if (rows.length > MOST_ENTRIES.rows || columns > MOST_ENTRIES.columns) {
    return (
      <Fact>
        <Tex tex={`${nameToTex(name)} \\in \\mathbb{R}^{${rows.length} \\times ${columns}}`} />
      </Fact>
    );
  }
  return (
    <span className="fact matrix">
      <Tex tex={`${nameToTex(name)} = {}`} />
      <table aria-label={`Matrix ${name}`}>
        <tbody>
          {rows.map((row, i) => (
            <tr key={i}>
              {row.map((_, j) => (
                <td key={j}>
                  <Editable path={[...path, i, j]} label={`${name}, row ${i + 1}, column ${j + 1}`} />
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </span>
  );
}
