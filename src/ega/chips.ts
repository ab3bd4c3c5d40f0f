import type { AttributeController } from './attributes.js';
import type { Crtc } from './crtc.js';
import type { DisplayMemory } from './display-memory.js';
import type { DotClock } from './dot-clock.js';
import type { ExternalRegisters } from './external.js';
import type { GraphicsController } from './graphics.js';
import type { Sequencer } from './sequencer.js';

/** The parts on the card, as the paths that run through several of them see them. */
export interface Chips {
  readonly external: ExternalRegisters;
  readonly sequencer: Sequencer;
  readonly crtc: Crtc;
  readonly graphics: GraphicsController;
  readonly attributes: AttributeController;
  readonly memory: DisplayMemory;
  readonly clock: DotClock;
}
