import type { PointerEvent, ReactElement, Ref } from 'react';
import { clamp } from '../../numerics/axis';
import type { Course } from '../../study/drive';
import { formatNumber, plainName } from '../widgets/format';
import { controlOf, type Stick } from './stick';

interface Props {
  course: Course;
  stick: Stick;
  colour: string;
  onPush(stick: Stick): void;
  onRelease(): void;
  onSpace(): void;
  ref: Ref<HTMLDivElement>;
}

/** The pad's rim, as a share of its half width, already gives a full push. */
const RIM = 0.12;

/** A track for one control, and a square for two. */
export function Pad({ course, stick, colour, onPush, onRelease, onSpace, ref }: Props): ReactElement {
  const { controls } = course;
  const isSquare = controls.length > 1;
  function follow({ clientX, clientY, currentTarget, pointerId }: PointerEvent): void {
    if (!currentTarget.hasPointerCapture(pointerId)) return;
    const { left, bottom, width, height } = currentTarget.getBoundingClientRect();
    const reach = (share: number): number => clamp((2 * share - 1) / (1 - RIM), -1, 1);
    onPush([reach((clientX - left) / width), reach((bottom - clientY) / height)]);
  }
  const percent = (entry: number): string => `${50 + 50 * (1 - RIM) * entry}%`;
  const reading = controlOf(course, stick)
    .map((u, j) => `${plainName(controls[j].name)} = ${formatNumber(u, 3)}`)
    .join(', ');
  return (
    <div className="pad-box">
      <div
        className={isSquare ? 'pad square' : 'pad'}
        role="application"
        aria-label="Steering pad: arrow keys steer, space pauses"
        ref={ref}
        tabIndex={0}
        onKeyDown={(event) => {
          if (event.code !== 'Space') return;
          event.preventDefault();
          onSpace();
        }}
        onPointerDown={(event) => {
          event.currentTarget.setPointerCapture(event.pointerId);
          follow(event);
        }}
        onPointerMove={follow}
        onLostPointerCapture={onRelease}
      >
        {controls.flatMap(({ min, max }, j) =>
          [min, max].map((bound, end) => (
            <span key={`${j} ${end}`} className={['west', 'east', 'south', 'north'][2 * j + end]}>
              {formatNumber(bound, 3)}
            </span>
          )),
        )}
        <i
          style={{ left: percent(stick[0]), bottom: percent(isSquare ? stick[1] : 0), background: colour }}
        />
      </div>
      <span className="number">{reading}</span>
    </div>
  );
}
