import type { Machine } from '../../index.js';

/** The medium that the user thinks of as "the disk": the diskette if there is one. */
export function diskName(machine: Machine): string | undefined {
  const name = (machine.drive('A') ?? machine.drive('C'))?.name;
  return name?.split(/[\\/]/).findLast(Boolean);
}

export function modeName(machine: Machine): string {
  return `mode ${machine.videoMode.toString(16).toUpperCase()}h`;
}

/** `achieved` is named when it falls well short of what was asked for. */
export function speedName(speed: number, achieved?: number): string {
  const percent = (times: number): string => `${Math.round(times * 100)}%`;
  if (speed === Infinity) return achieved ? `max (${Number(achieved.toPrecision(2))}x)` : 'max';
  const short = achieved && achieved < 0.9 * speed;
  return short ? `${percent(achieved)} of ${percent(speed)}` : percent(speed);
}
