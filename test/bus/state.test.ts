import { expect, test } from 'vitest';
import { loadState, saveState } from '../../src/bus/state.js';

class Part {
  count = 0;
  table = new Uint16Array(2);
  names = [];
  sync(state) {
    this.count = state.byte('count', this.count);
    state.group('inner').array('table', this.table);
    this.names = state.list('names', this.names, (item, name) => item.text('name', name ?? ''));
  }
}

test('named fields go out and come back, sharing no memory', () => {
  const part = Object.assign(new Part(), { count: 9, table: Uint16Array.of(0x1234, 5), names: ['a', 'b'] });
  const tree = saveState(part);
  part.table[1] = 6;
  expect(tree).toEqual({
    count: 9,
    inner: { table: Uint8Array.of(0x34, 0x12, 5, 0) },
    names: [{ name: 'a' }, { name: 'b' }],
  });
  const other = new Part();
  loadState(other, tree);
  expect({ ...other }).toEqual({ count: 9, table: Uint16Array.of(0x1234, 5), names: ['a', 'b'] });
});

test.each([
  [{ count: 256 }, 'count'],
  [{ count: 1.5 }, 'count'],
  [{ inner: { table: new Uint8Array(3) } }, 'inner.table'],
  [{ names: [{}] }, 'names.0.name'],
])('a wrong field is refused by name: %j', (change, name) => {
  expect(() => loadState(new Part(), { ...saveState(new Part()), ...change })).toThrow(
    `${name} is missing or wrong`,
  );
});
