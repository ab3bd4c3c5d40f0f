// recorded.json holds digests of what was seen under IBM's ROM. test/real/video-bios.test.ts makes it.
import { expect, test } from 'vitest';
import { EXAMPLES, pictureOf } from './examples.js';
import { digestOf, digests, SAMPLE } from './observe.js';
import recorded from './recorded.json';

test.each(SAMPLE.seeds)("session %i goes as it did under IBM's ROM", (seed) => {
  expect(digests(seed)).toBe(recorded.sessions[seed]);
});

test.each(Object.keys(EXAMPLES))("the manual's example of %s looks as it did under IBM's ROM", (name) => {
  expect(digestOf(pictureOf(EXAMPLES[name]).pixels)).toBe(recorded.examples[name]);
});
