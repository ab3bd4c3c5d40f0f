import { constants } from 'node:os';
import { checkTypable } from '../../index.js';
import { chooseDisplay, type Display, show } from './displays.js';
import type { Flags } from './flags.js';
import { GuestJob } from './guest-job.js';
import { runHeadless } from './headless.js';
import { Interruption } from './interruption.js';
import { namesProgram, type Target } from './launch.js';
import { romsOf } from './machine-flags.js';
import { Notices, say } from './messages.js';
import { checkResultFiles, openCapture, printResults, writeResultFiles } from './results.js';
import type { Ending } from './script.js';
import { Status } from './status.js';
import { StreamFile } from './stream-file.js';
import { GuestInput, GuestOutput } from './streams.js';

const QUICK_STATE_FILE = 'ega-pc.state';

/** Boots a disk, runs a program or opens the prompt. Returns the exit status. */
export async function runGuest(target: Target, flags: Flags): Promise<number> {
  for (const step of flags.steps) if (step.kind === 'type') checkTypable(step.text);
  const { display, excuse } = await chooseDisplay(flags);
  const headless = display === 'none';
  const notices = new Notices();
  const input = new GuestInput();
  const output = new GuestOutput(flags.json ?? false);
  let printer: StreamFile | undefined;
  const typed = flags.steps.some(({ kind }) => kind === 'type');
  // A prompt ends with its standard input, which would cut short the steps or the seconds.
  const timedPrompt = !namesProgram(target) && (flags.steps.length > 0 || flags.seconds !== undefined);
  // A prompt that is driven by steps is looked at on the screen; a program's output always matters.
  const mirrored = display !== 'terminal' && (namesProgram(target) || (headless && !flags.printScreen));
  const job = new GuestJob(
    target,
    flags,
    {
      ...romsOf(flags),
      writes: flags.writeProtect ? 'protect' : flags.discardWrites ? 'discard' : 'keep',
      input: headless && !typed && !flags.debug && !timedPrompt ? input.pull : undefined,
      onOutput: (bytes, stream) => (mirrored || flags.json) && output.write(bytes, stream),
      onPrint: (byte) => printer?.write(Uint8Array.of(byte)),
      onNotice: notices.tell,
      drawFrames: !headless || flags.screenshot !== undefined || flags.capture !== undefined,
    },
    headless,
  );
  const interruption = new Interruption();
  try {
    checkResultFiles(flags, job);
    printer = flags.printer === undefined ? undefined : new StreamFile(flags.printer, 'append');
    for (const path of flags.capture ?? []) job.captures.push(await openCapture(path, job));
    // Not before now, so that a refusal is the only line.
    if (excuse) say(excuse);
    await drive(job, display, { flags, notices, input, output, signal: interruption.signal });
    output.flush();
    const ending = endingOf(job, interruption, output);
    await writeResultFiles(flags, job, notices.tell);
    printResults(flags, job, ending, output, notices.all);
    if (ending.message) {
      output.endLine();
      say(ending.message);
    }
    return ending.status;
  } finally {
    output.flush();
    interruption.close();
    input.close();
    printer?.close();
    job.close();
  }
}

async function drive(
  job: GuestJob,
  display: Display,
  context: { flags: Flags; notices: Notices; input: GuestInput; output: GuestOutput; signal: AbortSignal },
): Promise<void> {
  const { flags, output, signal } = context;
  const debugConsole =
    flags.debug && new (await import('./debug-console.js')).DebugConsole(() => output.flush());
  if (debugConsole) job.superviseWith(debugConsole);
  const stateFile = flags.saveState ?? flags.loadState ?? QUICK_STATE_FILE;
  const done = (action: () => void, message: string): string => {
    action();
    return message;
  };
  const flushing = setInterval(() => output.flush(), 100);
  try {
    if (display === 'none') return await runHeadless(job, flags.speed ?? Infinity, context, signal);
    const files = {
      nextDisk: (): string => job.nextDisk(),
      saveState: (): string => done(() => job.saveState(stateFile), `Saved ${stateFile}`),
      loadState: (): string => done(() => job.loadState(stateFile), `Loaded ${stateFile}`),
      open: (path: string): string => done(() => job.open(path), `Opened ${path}`),
    };
    await show(display, job, files, context);
  } finally {
    clearInterval(flushing);
    debugConsole?.close();
  }
}

function endingOf(job: GuestJob, { status }: Interruption, output: GuestOutput): Ending {
  if (job.ending) return job.ending;
  if (status !== undefined) return { status, reason: 'signal' };
  if (output.closed) return { status: Status.Signal + (constants.signals.SIGPIPE ?? 13), reason: 'signal' };
  return { status: job.machine.exitStatus ?? Status.Success, reason: 'closed' };
}
