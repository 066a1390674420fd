import { type ReactElement, useEffect, useMemo, useRef } from 'react';
import type { Step } from '../../catalog/lessons/lesson';
import type { Sequence } from '../../catalog/lessons/sequence';
import { withFacts } from '../../catalog/lessons/setup';
import { changeView, useLab } from '../state/store';
import { Icon } from '../widgets/icon';
import { CopyButton } from './copy-button';
import { addSteps, changeSequence, useDraftSequence } from './draft';
import { withoutTeaching } from './pairs';
import { type Place, placeOf } from './place';
import { Prose } from './prose';

function leave(page = useLab.getState().view.page): void {
  changeView({ page, settings: withoutTeaching(Object.entries(useLab.getState().view.settings)) });
}

function answer(text: string): void {
  changeView({ settings: { ...useLab.getState().view.settings, answer: text } });
}

function Prediction({ step }: { step: Step }): ReactElement {
  return (
    <>
      <p>
        <Prose text={withFacts(step, step.text)} />
      </p>
      <fieldset className="prediction">
        <legend>
          <Prose text={withFacts(step, step.question)} />
        </legend>
        {step.choices.map((choice, k) => (
          <button key={k} onClick={() => answer(String(k + 1))}>
            <Prose text={withFacts(step, choice)} />
          </button>
        ))}
      </fieldset>
      <p className="veil-note">
        The plots appear once you have made a prediction.{' '}
        <button className="quiet" onClick={() => answer('skip')}>
          Just show me
        </button>
      </p>
    </>
  );
}

function Revelation({ step, given }: { step: Step; given: string }): ReactElement {
  const say = (text: string): ReactElement => <Prose text={withFacts(step, text)} />;
  const [right] = step.right;
  const chosen = step.choices[Number(given) - 1];
  const isRight = Number(given) - 1 === right;
  return (
    <div className="revelation">
      <div>
        <details>
          <summary>{say(step.question)}</summary>
          <p>{say(step.text)}</p>
        </details>
        <p>
          {chosen && !isRight && <span className="mistaken">You said: {say(chosen)}. </span>}
          <strong className="correct">
            {isRight ? 'Right' : 'The answer'}: {say(step.choices[right])}.
          </strong>
        </p>
      </div>
      <p className="reasoning">{say(step.answer)}</p>
      <p>
        <strong>Try it.</strong> {say(step.tryIt)}
      </p>
    </div>
  );
}

/** The user's own steps are kept, and those that are new follow them. */
function editCopy({ title, steps }: Sequence): void {
  const own = useDraftSequence.getState().sequence;
  if (own.steps.length === 0) changeSequence({ title });
  addSteps(
    steps.filter(
      (step) => !own.steps.some(({ caption, screen }) => caption === step.caption && screen === step.screen),
    ),
  );
  leave('lessons');
}

function Head({ place }: { place: Place }): ReactElement {
  const { title, index, count, linkTo } = place;
  // A step's title often states its finding, so it waits for the prediction too.
  const isNamed = useLab(({ view }) => Boolean(view.settings.answer)) && 'step' in place;
  return (
    <header>
      <h2>
        {isNamed ? place.step.title : title}{' '}
        <small>
          {isNamed && `${title} · `}
          {index + 1} of {count}
        </small>
      </h2>
      <nav aria-label="Steps">
        {'sequence' in place && (
          <button className="quiet" onClick={() => editCopy(place.sequence)}>
            Edit
          </button>
        )}
        <CopyButton quiet fragment={linkTo(index)} label="Link" />
        <button disabled={index === 0} onClick={() => location.assign(linkTo(index - 1))}>
          Back
        </button>
        <button
          className={'step' in place && !isNamed ? undefined : 'primary'}
          onClick={() => (index + 1 < count ? location.assign(linkTo(index + 1)) : leave('lessons'))}
        >
          {index + 1 < count ? 'Next' : 'Finish'}
        </button>
        <button
          className="quiet"
          aria-label="Leave the lesson"
          title="Leave the lesson"
          onClick={() => leave()}
        >
          <Icon name="close" />
        </button>
      </nav>
    </header>
  );
}

export function StepPanel(): ReactElement {
  const settings = useLab(({ view }) => view.settings);
  const place = useMemo(() => {
    try {
      return placeOf(settings);
    } catch (error) {
      return (error as Error).message;
    }
  }, [settings]);
  const panel = useRef<HTMLElement>(null);
  const { lesson, step, answer: given } = settings;
  // The button that was pressed is gone, and the new text may lie above the fold.
  useEffect(() => {
    if (!navigator.userActivation?.hasBeenActive) return;
    panel.current?.focus({ preventScroll: true });
    panel.current?.scrollIntoView({ block: 'nearest' });
  }, [lesson, step, given]);
  if (typeof place === 'string') {
    return (
      <section className="lesson" aria-label="Lesson">
        <p>
          The lesson in this link cannot be shown. {place}{' '}
          <button onClick={() => leave()}>Go on without it</button>
        </p>
      </section>
    );
  }
  return (
    <section
      ref={panel}
      tabIndex={-1}
      className="lesson"
      aria-label="Lesson"
      data-asking={'step' in place && !given}
    >
      <Head place={place} />
      {'sequence' in place ? (
        <p>
          <Prose text={place.sequence.steps[place.index].caption} />
        </p>
      ) : given ? (
        <Revelation step={place.step} given={given} />
      ) : (
        <Prediction step={place.step} />
      )}
    </section>
  );
}
