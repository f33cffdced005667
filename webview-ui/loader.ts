/** Runs one load at a time, with at most one more waiting, however fast changes come. */
export class Loader {
  private running = false;
  private again = false;
  private outdated = false;

  constructor(
    private readonly load: () => Promise<() => void>,
    private readonly fail: (error: unknown) => void,
  ) {}

  /** The data changed. A load under way is still drawn, so that a stream of writes cannot starve the page. */
  refresh(): void {
    this.again = true;
    if (!this.running) void this.run();
  }

  /** The question changed. A load under way is dropped. */
  restart(): void {
    this.outdated = true;
    this.refresh();
  }

  private async run(): Promise<void> {
    this.running = true;
    while (this.again) {
      this.again = this.outdated = false;
      try {
        const draw = await this.load();
        if (!this.outdated) draw();
      } catch (error) {
        if (!this.outdated) this.fail(error);
      }
    }
    this.running = false;
  }
}
