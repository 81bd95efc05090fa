import { borrows } from './borrowing.js';
import type { Conditioner, Samples, Stream } from './contracts.js';
import { Intake, type TakenBlock } from './intake.js';
import { blamed, type Stage } from './registry.js';

/** What the conditioner gave for one block, and which samples of that block were clipped. */
export interface Conditioned {
  readonly samples: Samples;
  readonly clipped: readonly number[];
}

/**
 * The first half of the front end. Plugins always get blocks of one size, so how the source cut its
 * stream cannot change a result.
 */
export class Conditioning {
  readonly #conditioner: Conditioner;
  readonly #intake: Intake;
  readonly #channelCount: number;

  constructor(
    private readonly stage: Stage<'conditioner'>,
    { sampleRateHz, fields, inputs }: Stream & { readonly inputs: readonly number[] },
  ) {
    this.#channelCount = fields.length;
    this.#conditioner = blamed(stage, () =>
      stage.plugin.create({ sampleRateHz, fields }, stage.options),
    );
    this.#intake = new Intake(inputs, borrows(stage.plugin));
  }

  /** Each result is valid until the next is asked for. */
  *push(channels: Samples): Generator<Conditioned> {
    for (const block of this.#intake.push(channels)) yield this.#process(block);
  }

  /** The stream has ended. */
  *flush(): Generator<Conditioned> {
    for (const block of this.#intake.flush()) yield this.#process(block);
    yield { samples: this.#checked(() => this.#conditioner.flush()), clipped: [] };
  }

  #process({ samples, clipped }: TakenBlock): Conditioned {
    return { samples: this.#checked(() => this.#conditioner.process(samples)), clipped };
  }

  /** Refuses a conditioner's output unless it has the stream's shape. */
  #checked(condition: () => Samples): Samples {
    return blamed(this.stage, () => {
      const samples = condition();
      const fits = (channel: unknown): boolean =>
        channel instanceof Float32Array && channel.length === samples[0].length;
      if (samples?.length === this.#channelCount && samples.every(fits)) return samples;
      throw new Error('it must return one Float32Array a channel, all equally long.');
    });
  }
}
