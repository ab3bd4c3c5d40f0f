import { assertPicture, loadProgram } from 'ega-pc/node';
import { expect, test } from 'vitest';

test('BARS.COM draws its bars', () => {
  const pc = loadProgram(new URL('BARS.COM', import.meta.url), { monitor: '5153' });
  expect(pc.runUntilExit()).toBe(3);
  expect(pc.output).toBe('Sixteen bars\r\n');
  assertPicture(pc.screen.frame(), new URL('bars.png', import.meta.url));
});
