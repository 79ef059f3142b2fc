const PAUSE_MS = 60;

/**
 * Does a job again after each burst of requests, one at a time. An outdated run is left to finish,
 * since cancelling it would cost the server its loaded grammars.
 */
export class Repeater {
  private timer: NodeJS.Timeout | undefined;
  private isBusy = false;
  private isWanted = false;

  /** The job reports its own failures. */
  constructor(private readonly job: () => Promise<void>) {}

  readonly request = (): void => {
    clearTimeout(this.timer);
    this.timer = setTimeout(() => void this.run(), PAUSE_MS);
  };

  dispose(): void {
    clearTimeout(this.timer);
    this.isWanted = false;
  }

  private async run(): Promise<void> {
    this.isWanted = true;
    if (this.isBusy) return;
    this.isBusy = true;
    try {
      while (this.isWanted) {
        this.isWanted = false;
        await this.job();
      }
    } finally {
      this.isBusy = false;
    }
  }
}
