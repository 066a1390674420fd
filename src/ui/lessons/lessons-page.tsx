import type { ReactElement } from 'react';
import { LESSONS } from '../../catalog/lessons';
import { lessonLink } from './pairs';
import { SequenceEditor } from './sequence-editor';

export function LessonsPage(): ReactElement {
  return (
    <>
      <p className="veil-note">
        Each step sets up a problem, asks what you expect, and then lets you find out.
      </p>
      <ul className="lesson-list" aria-label="Lessons">
        {LESSONS.map(({ id, title, summary, steps }, k) => (
          <li key={id} className="lesson">
            <h2>
              <a href={lessonLink(id, 0)}>
                {k + 1}. {title}
              </a>
            </h2>
            <p>{summary}</p>
            <p className="step-links">
              Step
              {steps.map((_, index) => (
                <a key={index} href={lessonLink(id, index)} aria-label={`${title}, step ${index + 1}`}>
                  {index + 1}
                </a>
              ))}
            </p>
          </li>
        ))}
      </ul>
      <SequenceEditor />
    </>
  );
}
