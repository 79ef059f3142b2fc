/** Debouncing, for work that is repeated as the user types. */

const DEBOUNCE_MS = 60;

/**
 * A task that runs once after each burst of requests, and never concurrently with itself. A run
 * that has become outdated is allowed to finish, because cancelling it would make the server lose
 * the grammars that it has loaded.
 */
export class DebouncedTask {
  private timer: NodeJS.Timeout | undefined;
  private isRunning = false;
  private isPending = false;

  /** The task must handle its own errors. */
  constructor(
    private readonly task: () => Promise<void>,
    private readonly delayMs = DEBOUNCE_MS,
  ) {}

  /** Whether another run is waiting for the current one to finish. */
  get isOutdated(): boolean {
    return this.isPending;
  }

  /** Schedules a run after a short delay. This is bound, so it can be passed as a listener. */
  readonly schedule = (): void => {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.run(), this.delayMs);
  };

  dispose(): void {
    clearTimeout(this.timer);
    this.isPending = false;
  }

  /** Runs the task at once, or as soon as the current run has finished. */
  async run(): Promise<void> {
    this.isPending = true;
    if (this.isRunning) return;
    this.isRunning = true;
    try {
      while (this.isPending) {
        this.isPending = false;
        await this.task();
      }
    } finally {
      this.isRunning = false;
    }
  }
}
