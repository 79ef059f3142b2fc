/** A queue that runs asynchronous tasks one after another. */

export class TaskQueue {
  private last = Promise.resolve();

  /** `onError` gets what a task throws. The tasks after it still run. */
  constructor(private readonly onError: (error: unknown) => void) {}

  add(task: () => Promise<void> | void): void {
    this.last = this.last.then(task).catch(this.onError);
  }

  /** Resolves once all the tasks that have been added so far have ended. */
  settled(): Promise<void> {
    return this.last;
  }
}
