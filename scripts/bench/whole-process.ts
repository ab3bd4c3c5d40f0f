// What is measured from outside, on the built command.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CLI, type Figure, freeDosDisk, median, medianOf, node, PROGRAMS, secondsFor } from './measure.js';

const RACES = [
  { program: 'CPU.COM', answer: 'cpu F29A', atMost: 1.5 },
  { program: 'PLANAR.COM', answer: 'planar C403', atMost: 1.5 },
  { program: 'TELETYPE.COM', answer: 'teletype 358E', atMost: 0.5 },
];
const HELLO = { program: 'HELLO.COM', answer: 'Hello, world' };
const REPORT_PEAK_MEMORY = `data:text/javascript,process.on('exit',()=>console.log(process.resourceUsage().maxRSS))`;

function ours({ program, answer }: { program: string; answer: string }): number {
  return secondsFor(() => {
    const output = node([CLI, 'run', join(PROGRAMS, program), '--headless']);
    if (!output.startsWith(answer)) throw new Error(`${program} printed ${output}, not ${answer}`);
  });
}

/** Undefined if DOSBox is not installed. */
function dosbox(program: string): number | undefined {
  const folder = mkdtempSync(join(tmpdir(), 'ega-pc-bench-'));
  const settings = join(folder, 'dosbox.conf');
  const sections = {
    dosbox: ['machine=ega'],
    render: ['scaler=none'],
    mixer: ['nosound=true'],
    midi: ['mididevice=none'],
    cpu: ['core=normal', 'cycles=fixed 3000000'],
    autoexec: [`mount c "${PROGRAMS}"`, 'c:', program, 'exit'],
  };
  writeFileSync(
    settings,
    Object.entries(sections)
      .map(([name, lines]) => `[${name}]\n${lines.join('\n')}\n`)
      .join(''),
  );
  const env = { ...process.env, SDL_VIDEODRIVER: 'dummy', SDL_AUDIODRIVER: 'dummy' };
  let ran = false;
  const seconds = secondsFor(() => (ran = spawnSync('dosbox', ['-conf', settings], { env }).status === 0));
  rmSync(folder, { recursive: true });
  return ran ? seconds : undefined;
}

export function againstDosbox(): Figure[] {
  if (dosbox(HELLO.program) === undefined)
    return [{ work: 'Against DOSBox: the dosbox command is not installed' }];
  return RACES.map((race) => {
    const rounds = Array.from({ length: 3 }, () => ({
      us: ours(race) - ours(HELLO),
      them: (dosbox(race.program) ?? NaN) - (dosbox(HELLO.program) ?? NaN),
    }));
    const [us, them] = [median(rounds.map((round) => round.us)), median(rounds.map((round) => round.them))];
    const work = `${race.program}: ${us.toFixed(2)} s against DOSBox's ${them.toFixed(2)} s`;
    return {
      work,
      value: median(rounds.map((round) => round.us / round.them)),
      unit: 'of its time',
      atMost: race.atMost,
    };
  });
}

export function startUp(): Figure[] {
  const overNode = (run: () => number): number =>
    medianOf(11, () => run() - secondsFor(() => node(['-e', '0'])));
  const disk = freeDosDisk();
  const boot = (image: string): number =>
    secondsFor(() => node([CLI, 'boot', image, '--headless', '--discard-writes', '--until', 'A:\\>']));
  return [
    {
      work: 'Hello world, start to exit, over `node -e 0`',
      value: overNode(() => ours(HELLO)),
      unit: 's',
      atMost: 0.15,
    },
    disk
      ? {
          work: 'FreeDOS, start to `A:\\>`, over `node -e 0`',
          value: overNode(() => boot(disk)),
          unit: 's',
          atMost: 0.5,
        }
      : { work: 'FreeDOS start-up: EGA_PC_FIXTURES has no freedos-360k.img' },
  ];
}

export function residentMemory(): Figure[] {
  const peak = (seconds: number): number => {
    const steps = ['--until', 'C:\\>', '--type', 'scroll{Enter}', '--wait', String(seconds)];
    const output = node(['--import', REPORT_PEAK_MEMORY, CLI, '--headless', ...steps]);
    return (Number(/(\d+)\s*$/.exec(output)?.[1]) * 1024) / 1e6;
  };
  const [short, long, longest] = [peak(60), peak(600), peak(6000)];
  return [
    { work: 'Peak resident memory, a minute of SCROLL.COM', value: short, unit: 'MB', atMost: 120 },
    { work: 'Growth of that peak after ten minutes', value: long - short, unit: 'MB', atMost: 3 },
    { work: 'Its growth from ten minutes to a hundred', value: longest - long, unit: 'MB', atMost: 3 },
  ];
}
