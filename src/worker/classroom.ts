/** What the microscope and the drive keep in the worker between two questions: one of each. */
import type { Course, Drive, DriveRow } from '../study/drive';
import type { Focus, Microscope, Replaying, Specimen } from '../study/microscope';
import type { Run } from '../study/run';

/** Milliseconds of replay between two answers. */
const SLICE = 60;

export class Classroom {
  private microscope?: Microscope;
  private drive?: Drive;

  async examine(run: Run | undefined, focus: Focus): Promise<Specimen | Replaying | undefined> {
    if (!run) return undefined;
    if (this.microscope?.run !== run)
      this.microscope = await (await import('../study/microscope')).Microscope.of(run);
    return this.microscope?.examine(focus, SLICE);
  }

  async beginDrive(run: Run | undefined, start: number): Promise<Course | undefined> {
    this.drive = run && (await import('../study/drive')).Drive.from(run, start);
    return this.drive?.course;
  }

  steer(control: number[], ticks: number): DriveRow[] | undefined {
    return this.drive?.steer(control, ticks);
  }
}
