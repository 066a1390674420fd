import type { ReactElement } from 'react';
import type { Scenario } from '../../scenario/document';
import type { ScanRequest } from '../../study/scan';
import type { Sizes } from '../../study/statistics';
import type { Result } from '../state/result';
import { TaskCard } from '../tasks/task-card';
import { useTask } from '../tasks/use-task';
import { formatNumber } from '../widgets/format';

export function describeSizes({ count, median, percentile95, max }: Sizes): string {
  if (count === 0) return 'There is no finite value on this slice.';
  const [middle, most, all] = [median, percentile95, max].map((size) => formatNumber(size, 2));
  return `Median size ${middle}, 95% below ${most}, largest ${all}.`;
}

/** On the slice that the value function is shown on. */
export function ErrorMaps({ result, scenario }: { result: Result; scenario: Scenario }): ReactElement {
  const { picture } = result;
  const request: ScanRequest = picture
    ? { axes: picture.axes, through: picture.through, time: picture.time }
    : {};
  const hasExact = 'exactValue' in scenario.problem && scenario.problem.exactValue !== undefined;
  const residual = useTask('residual', { scenario, request });
  const error = useTask('trueError', hasExact ? { scenario, request } : undefined);
  const ofResidual = residual.result && [
    describeSizes(residual.result.sizes),
    `The running cost is about ${formatNumber(residual.result.costScale, 2)}.`,
    ...residual.result.warnings,
  ];
  const ofError = error.result && [
    describeSizes(error.result.sizes),
    error.result.infiniteCount > 0
      ? `At ${error.result.infiniteCount} points only one of the two is infinite.`
      : '',
  ];
  return (
    <>
      <TaskCard title="HJB residual" task={residual} finding={ofResidual?.join(' ')} />
      <TaskCard
        title="True error"
        task={error}
        finding={ofError?.join(' ')}
        hint={
          hasExact ||
          'If you know the value function, add it as the exact value under “Edit”. Its error is then mapped here.'
        }
      />
    </>
  );
}
