import fc from 'fast-check';
import { expect, test } from 'vitest';
import { saveState } from '../../src/bus/state.js';
import { Beam } from '../../src/ega/beam.js';
import { propertyRuns } from '../support/property.js';
import { MODE, Rig } from './rig.js';

const byte = fc.integer({ min: 0, max: 0xff });
const stretch = fc.record({
  writes: fc.array(fc.tuple(fc.integer({ min: 0, max: 0x18 }), byte), { maxLength: 6 }),
  clocks: fc.integer({ min: 0, max: 300_000 }),
  lines: fc.integer({ min: 1, max: 3000 }),
});

test('a beam that leaps arrives as one that walks every line, whatever the registers', () => {
  fc.assert(
    fc.property(fc.constantFrom(MODE.TEXT, MODE.HIGH, 4), fc.array(stretch), (mode, stretches) => {
      const rig = new Rig().mode(mode);
      const { chips, raster } = rig.card;
      const copy = () => new Beam(chips).copyFrom(raster.beam);
      for (const { writes, clocks, lines } of stretches) {
        rig.run(clocks);
        for (const [index, value] of writes) rig.cr(index, value);

        const [walker, leaper] = [copy(), copy()];
        for (let line = 0; line < lines; line++) walker.advanceToColumn(walker.lineLength);
        leaper.advanceTo(walker.tick);
        expect(saveState(leaper)).toEqual(saveState(walker));

        const retraced = ({ blinkCount }) => blinkCount !== raster.beam.blinkCount;
        const [slow, quick] = [copy(), copy()];
        expect(quick.seek(retraced)).toBe(slow.seek(retraced, 1));
        expect(saveState(quick)).toEqual(saveState(slow));
      }
    }),
    propertyRuns(500),
  );
});
