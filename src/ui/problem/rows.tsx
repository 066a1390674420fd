import type { ReactElement, ReactNode } from 'react';
import { nameToTex } from '../../formula/tex';
import type { ControlSpec } from '../../scenario/document';
import type { FieldPath } from '../../scenario/input-error';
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
  ...field
}: {
  left: string;
  path: FieldPath;
  label: string;
  absent?: string;
}): ReactElement {
  return (
    <div className="equation">
      <Tex tex={`${left}{}`} />
      <Editable {...field} wide />
    </div>
  );
}

export function Fact({ children }: { children: ReactNode }): ReactElement {
  return <span className="fact">{children}</span>;
}

/** The interval of each named variable in the list at `path`. */
export function Intervals({ path, specs = [] }: { path: FieldPath; specs?: ControlSpec[] }): ReactElement[] {
  return specs.map(({ name, min, max, periodic }, k) => (
    <Fact key={k}>
      <Tex tex={`${nameToTex(name)} \\in ${min === undefined ? '(' : '['}`} />
      <Editable path={[...path, k, 'min']} label={`lower bound of ${name}`} absent="-\infty" />
      <Tex tex=",\," />
      <Editable path={[...path, k, 'max']} label={`upper bound of ${name}`} absent="\infty" />
      <Tex tex={max === undefined ? ')' : ']'} />
      {periodic && <small>periodic</small>}
    </Fact>
  ));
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
