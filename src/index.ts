/** The public API. What is exported here is promised for good: docs/library.md describes it. */
export { decodeCp437, encodeCp437 } from './bus/code-page.js';
export { InputError } from './bus/errors.js';
export type { WordRegisters as Registers } from './bus/registers.js';
export type { Frame } from './bus/video.js';
export type { FileSet, Folder, FolderEntry, ImageFile, Medium, WritePolicy } from './disk/medium.js';
export { EGA_FAULTS, type EgaFault, type EgaJumpers, type FeatureConnector } from './ega/options.js';
export { identify } from './machine/drives.js';
export type { Recording } from './machine/input-log.js';
export { isKeyName } from './machine/keys.js';
export { checkTypable } from './machine/keystrokes.js';
export { type DriveContents, Machine, TimeoutError, type WaitOptions } from './machine/machine.js';
export type { HardwareOptions, HostOptions, MachineOptions } from './machine/options.js';
export { Rewind } from './machine/rewind.js';
export type { Screen, ScreenCells } from './machine/screen.js';
export { SelfTest, type SelfTestReport } from './machine/self-test.js';
