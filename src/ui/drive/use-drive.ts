/** Runs the clock of a drive: the worker integrates, and the page keeps its rows. */
import { type RefObject, useEffect, useRef, useState } from 'react';
import { clamp } from '../../numerics/axis';
import type { Course, DriveRow } from '../../study/drive';
import { client } from '../solver/connection';
import type { Result } from '../state/result';
import { changeView } from '../state/store';
import { controlOf, type Stick } from './stick';

export type Phase = 'ready' | 'driving' | 'paused' | 'over';

export interface Driving {
  course: Course;
  rows: readonly DriveRow[];
  phase: Phase;
  setRunning(running: boolean): void;
}

/** At speed 1 a unit of time lasts a second, unless the whole drive would then be shorter or longer than this. */
const DRIVE_SECONDS = { least: 12, most: 40 };
const STEPS_PER_SECOND = 2;
/** A slow machine slows the drive down, so that it does not jump. */
const LONGEST_FRAME = 0.15;

const timePerSecond = ({ end, discrete }: Course): number =>
  discrete ? STEPS_PER_SECOND : end / clamp(end, DRIVE_SECONDS.least, DRIVE_SECONDS.most);

/** A new subject begins a new drive. Nothing until the worker has laid out the course. */
export function useDrive(
  { job: { id } }: Result,
  subject: { run: number; start: number; attempt: number },
  stick: RefObject<Stick>,
  speed: number,
): Driving | undefined {
  const { run, start, attempt } = subject;
  const [log, setLog] = useState<{ course: Course; rows: DriveRow[]; attempt: number }>();
  const [running, setRunning] = useState(false);
  /** Counts courses, so that a late answer cannot join the rows of another. */
  const era = useRef(0);

  useEffect(() => {
    const own = ++era.current;
    void client
      .call((session) => session.beginDrive(id, run, start))
      .then((course) => {
        if (era.current !== own || !course) return;
        setLog({ course, rows: [course.first], attempt });
        changeView({ time: 0 });
      });
    return () => {
      era.current = own + 1;
      setRunning(false);
    };
  }, [id, run, start, attempt]);

  const course = log?.attempt === attempt ? log.course : undefined;
  const isOver = log?.rows.at(-1)?.outcome !== undefined;
  useEffect(() => {
    if (!course || !running || isOver) return undefined;
    const own = era.current;
    const ticksPerSecond = (speed * timePerSecond(course)) / course.tick;
    let [due, last, isWaiting] = [0, performance.now(), false];
    async function advance(ticks: number): Promise<void> {
      isWaiting = true;
      const added = await client.call((session) =>
        session.steer(id, controlOf(course!, stick.current), ticks),
      );
      isWaiting = false;
      if (era.current !== own || !added?.length) return;
      setLog((old) => old && { ...old, rows: [...old.rows, ...added] });
      changeView({ time: added.at(-1)!.time });
    }
    let request = requestAnimationFrame(function frame() {
      request = requestAnimationFrame(frame);
      if (isWaiting) return;
      const now = performance.now();
      due += ticksPerSecond * Math.min((now - last) / 1000, LONGEST_FRAME);
      last = now;
      if (due >= 1) void advance(Math.floor(due));
      due %= 1;
    });
    return () => cancelAnimationFrame(request);
  }, [id, course, running, isOver, speed, stick]);

  if (!log) return undefined;
  const phase = isOver ? 'over' : running ? 'driving' : log.rows.length > 1 ? 'paused' : 'ready';
  return { ...log, phase, setRunning };
}
