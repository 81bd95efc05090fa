import { borrows } from './borrowing.js';
import type { Conditioned } from './conditioning.js';
import { type Detector, MAX_TRIGGER_LAG_S, type Stream } from './contracts.js';
import { type CutterSettings, type Detection, RecordCutter } from './record-cutter.js';
import { blamed, type Stage } from './registry.js';

/** The used inputs of one stream. It is plain JSON. */
export type Wiring = Stream & CutterSettings;

/** The second half of the front end: from conditioned samples to Records. */
export class Triggering {
  readonly #detector: Detector;
  readonly #cutter: RecordCutter;
  readonly #stepFrames: number;

  constructor(
    private readonly stage: Stage<'detector'>,
    wiring: Wiring,
  ) {
    const { sampleRateHz, fields } = wiring;
    this.#detector = blamed(stage, () =>
      stage.plugin.create({ sampleRateHz, fields }, stage.options),
    );
    this.#cutter = new RecordCutter(wiring);
    this.#stepFrames = Math.floor((MAX_TRIGGER_LAG_S * sampleRateHz) / 4);
  }

  /** Every arrival before this sample has been given out. */
  get settledSample(): number {
    return this.#cutter.settledSample;
  }

  /** A conditioner may release seconds at once; short steps keep the detector's lag measurable. */
  *push({ samples, clipped }: Conditioned): Generator<Detection> {
    const cutter = this.#cutter;
    for (const sample of clipped) cutter.markClipped(sample);
    for (let from = 0; from < samples[0].length; from += this.#stepFrames) {
      const view = samples.map((channel) => channel.subarray(from, from + this.#stepFrames));
      const step = borrows(this.stage.plugin) ? view : view.map((channel) => channel.slice());
      cutter.append(step);
      blamed(this.stage, () => cutter.addTriggers(this.#detector.process(step)));
      yield* cutter.takeReady();
    }
  }

  /** The stream has ended. */
  *flush(): Generator<Detection> {
    blamed(this.stage, () => this.#cutter.addTriggers(this.#detector.flush()));
    yield* this.#cutter.takeRest();
  }
}
