import { type ReactElement, useEffect, useMemo, useRef, useState } from 'react';
import { netRegret, worstMistakes } from '../../study/drive-mistakes';
import { runColour, useTheme } from '../app/theme';
import { rowAt } from '../plot/samples';
import { Stage } from '../stage/stage';
import type { Result } from '../state/result';
import { useRunInView, useStartInView } from '../state/selectors';
import { useLab } from '../state/store';
import { within } from '../state/view';

import { RunChoice, StartChoice, whyWait } from '../tasks/subject';
import { formatResult } from '../widgets/format';
import { Icon } from '../widgets/icon';
import { Costs, type Race, Regret, ValueMap } from './charts';
import { Debrief, verdictOf } from './debrief';
import './drive.css';
import { Pad } from './pad';
import { flightOfRows, type Racer, resultOfRace } from './race';
import { DriveSettings, useSpeed, useStays } from './settings';
import { CENTRE, restOf, type Stick, useKeys } from './stick';
import { type Driving, useDrive } from './use-drive';

const BUTTONS = { ready: 'Start', driving: 'Pause', paused: 'Go on', over: 'Start' };

function hintFor({ phase, course }: Driving, stays: boolean): string {
  const keys = course.controls.length > 1 ? 'the arrow keys' : '← or →';
  const how = stays ? `Press ${keys}` : `Hold ${keys} (gently with Shift)`;
  return `${how}, or drag on the pad.${phase === 'driving' ? '' : ' The clock starts when you do.'}`;
}

interface TrackProps {
  result: Result;
  run: number;
  start: number;
  driving: Driving;
  onStick(stick: Stick): void;
  onRestart(): void;
}

function Track({ result, run, start, driving, onStick, onRestart }: TrackProps): ReactElement {
  const { course, rows, phase, setRunning } = driving;
  const { maximize } = result.summary;
  const theme = useTheme();
  const stays = useStays(result);
  const rest = restOf(course);
  const [pushed, setPushed] = useState<{ course: unknown; stick: Stick }>();
  const stick = pushed?.course === course ? pushed.stick : rest;
  useEffect(() => onStick(stick), [stick, onStick]);
  function move(change: (old: Stick) => Stick, isPush: boolean): void {
    setPushed((old) => ({ course, stick: change(old?.course === course ? old.stick : rest) }));
    if (isPush) setRunning(true);
  }
  useKeys({ controls: course.controls, rest, stays, move });

  const pad = useRef<HTMLDivElement>(null);
  function toggle(): void {
    setRunning(phase !== 'driving');
    pad.current?.focus({ preventScroll: true });
  }

  // The stage brings the run in view to the fore, so the driver takes its place.
  const you = useLab(({ view }) => within(view.run, 2));
  const racers = useMemo<Racer[]>(
    () => [
      { name: 'Ghost', run: 1 - you, flight: course.ghost },
      { name: 'You', run: you, flight: flightOfRows(course, rows) },
    ],
    [course, rows, you],
  );
  const staged = useMemo(() => resultOfRace(result, run, start, racers), [result, run, start, racers]);
  const mistakes = useMemo(() => worstMistakes(rows, course), [rows, course]);
  const now = rows.at(-1)!.time;
  const time = useLab(({ view }) => Math.min(view.time, now));
  const race: Race = { course, rows, racers, mistakes, time, shownUntil: phase === 'over' ? Infinity : now };

  const row = rows.findLast((earlier) => earlier.time <= time + 1e-6 * course.tick) ?? rows[0];
  const scores = [
    ['t', time.toFixed(result.summary.discrete ? 0 : 2)],
    ['You', formatResult(row.cost)],
    ['Ghost', formatResult(rowAt(course.ghost.times, course.ghost.costs, time)[0])],
    ['Regret', formatResult(netRegret(row))],
  ];
  return (
    <div className="figures drive">
      <Stage result={staged} />
      <section className="panel cockpit" aria-label="Controls">
        <Pad
          ref={pad}
          onSpace={toggle}
          course={course}
          stick={stick}
          colour={runColour(theme, you)}
          onPush={(to) => move(() => to, true)}
          onRelease={() => stays || move(() => rest, false)}
        />
        <dl className="scores">
          {scores.map(([name, value]) => (
            <div key={name}>
              <dt>{name}</dt>
              <dd aria-label={name}>{value}</dd>
            </div>
          ))}
        </dl>
        <p className={phase === 'over' ? 'finding' : 'remark'} aria-live="polite">
          {phase === 'over' ? verdictOf(race, maximize) : hintFor(driving, stays)}
        </p>
        <div className="settings">
          <button className="primary" disabled={phase === 'over'} onClick={toggle}>
            <Icon name={phase === 'driving' ? 'pause' : 'play'} />
            {BUTTONS[phase]}
          </button>
          <button onClick={onRestart}>
            <Icon name="again" />
            Try again
          </button>
        </div>
        {course.ghost.warnings.length > 0 && phase === 'over' && (
          <p className="remark bad">The ghost: {course.ghost.warnings[0]}</p>
        )}
      </section>
      <ValueMap race={race} picture={result.picture?.run === run ? result.picture : undefined} />
      <Regret race={race} />
      <Costs race={race} maximize={maximize} />
      <Debrief race={race} canReview={phase === 'paused' || phase === 'over'} maximize={maximize} />
    </div>
  );
}

function Attempts({ result, run, start }: Pick<TrackProps, 'result' | 'run' | 'start'>): ReactElement {
  const [attempt, setAttempt] = useState(0);
  const stick = useRef(CENTRE);
  const driving = useDrive(result, { run, start, attempt }, stick, Number(useSpeed()));
  if (!driving) return <p className="placeholder tall">Sending the ghost ahead…</p>;
  return (
    <Track
      result={result}
      run={run}
      start={start}
      driving={driving}
      onStick={(to) => void (stick.current = to)}
      onRestart={() => setAttempt(attempt + 1)}
    />
  );
}

function whyNotDrive({
  summary: { controls, controlFields, startCount, complications },
}: Result): string | undefined {
  if (complications?.some((part) => part !== 'obstacle'))
    return 'You would drive without noise or an opponent, so your cost could not be set against V. Remove them to drive.';
  if (controlFields?.length)
    return 'You can steer one or two numbers, but this problem’s control is a whole field.';
  if (controls.length === 0 || controls.length > 2)
    return `You can steer one or two controls, and this problem has ${controls.length || 'none'}.`;
  return startCount === 0 ? 'Add a start to drive from.' : undefined;
}

export function DrivePage({ result }: { result: Result }): ReactElement {
  const [run, start] = [useRunInView(result), useStartInView(result)];

  const reason = whyNotDrive(result) ?? whyWait(result, run);
  return (
    <>
      <div className="panel settings">
        <RunChoice result={result} />
        <StartChoice result={result} />
        <DriveSettings result={result} />
      </div>
      {reason ? (
        <p className="placeholder tall">{reason}</p>
      ) : (
        <Attempts key={`${result.job.id} ${run} ${start}`} result={result} run={run} start={start} />
      )}
    </>
  );
}
