import { type Dispatch, type SetStateAction, useEffect, useState } from 'react';
import type { Focus, Replaying, Specimen } from '../../study/microscope';
import { coalesce } from '../solver/coalesce';
import { client } from '../solver/connection';
import type { Result } from '../state/result';
import { useStartInView } from '../state/selectors';
import { useLab } from '../state/store';
import { useSetting } from '../tasks/settings';
import { CONTROL, ITERATION, numbersIn, POINT } from './settings';

interface Answer {
  specimen?: Specimen;
  /** The job and run that the specimen is of. */
  subject?: string;
  /** The question that it answers. */
  question?: string;
  /** How far a replay of the solve has come. */
  replayed?: number;
}

let wanted: { question: string; setAnswer: Dispatch<SetStateAction<Answer>> } | undefined;

const ask = coalesce(async () => {
  if (!wanted) return;
  const { question, setAnswer } = wanted;
  const [id, run, focus]: [number, number, Focus] = JSON.parse(question);
  const reply = await client.call<Specimen | Replaying | undefined>((session) =>
    session.examine(id, run, focus),
  );
  if (reply?.kind === 'specimen') setAnswer({ specimen: reply, subject: `${id} ${run}`, question });
  else if (reply) {
    setAnswer((old) => ({ ...old, replayed: reply.iteration }));
    ask();
  }
});

/** The update that the view asks about. While `isOld`, it is the one before, of the same solution. */
export function useSpecimen(result: Result, run: number): Answer & { isOld: boolean } {
  const focus: Focus = {
    point: numbersIn(useSetting(POINT)),
    start: useStartInView(result),
    iteration: numbersIn(useSetting(ITERATION))?.[0],
    control: numbersIn(useSetting(CONTROL)),
    time: useLab(({ view }) => view.time),
    axes: useLab(({ view }) => view.axes),
  };
  const subject = `${result.job.id} ${run}`;
  const question = JSON.stringify([result.job.id, run, focus]);
  const [answer, setAnswer] = useState<Answer>({});
  useEffect(() => {
    wanted = { question, setAnswer };
    ask();
    return () => void (wanted = undefined);
  }, [question]);

  const specimen = answer.subject === subject ? answer.specimen : undefined;
  return { specimen, replayed: answer.replayed, isOld: answer.question !== question };
}
