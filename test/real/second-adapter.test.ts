import { readFileSync } from 'node:fs';
import { Machine } from 'ega-pc';
import { describe, expect, test } from 'vitest';
import { fixture, lacks } from '../support/fixtures.js';

const load = (name) => name && new Uint8Array(readFileSync(fixture(name)));

describe.each([
  [undefined, undefined],
  [undefined, 'ibm-ega.rom'],
  ['ibm-xt.rom', 'ibm-ega.rom'],
  ['glabios.rom', 'ibm-ega.rom'],
  ['ibm-xt.rom', undefined],
])('system ROM %s, video ROM %s', (system, video) => {
  test.skipIf(lacks('freedos-360k.img', ...[system, video].filter(Boolean))).each([
    ['mda', '5154', 0x9, 'screen'],
    ['mda', '5154', 0x3, 'secondScreen'],
    ['cga', '5151', 0xb, 'screen'],
    ['cga', '5151', 0x5, 'secondScreen'],
  ])('%s beside a %s with switches %i boots FreeDOS on %s', (secondAdapter, monitor, switches, primary) => {
    const pc = new Machine({
      ...{ secondAdapter, monitor, switches, ram: 256, mhz: 4.77, writes: 'discard' },
      ...{ systemRom: load(system), videoRom: load(video), drives: { A: load('freedos-360k.img') } },
    });
    pc.runUntil(() => pc[primary].text().includes('A:\\>'), { timeout: 120 });
    expect(pc[primary === 'screen' ? 'secondScreen' : 'screen'].text()).not.toContain('A:\\>');
    expect(pc[primary].frame().signalFault).toBeUndefined();
  });
});
