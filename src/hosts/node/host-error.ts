import { getSystemErrorMap } from 'node:util';
import { messageOf } from '../session/text.js';

export function codeOf(error: unknown): unknown {
  return error instanceof Error && 'code' in error ? error.code : undefined;
}

/** Why a call to the system failed, in its own words, without the call's name and arguments. */
export function systemReasonOf(error: unknown): string | undefined {
  const errno = error instanceof Error && 'errno' in error ? Number(error.errno) : 0;
  return errno < 0 ? getSystemErrorMap().get(errno)?.[1] : undefined;
}

export function reasonOf(error: unknown): string {
  return systemReasonOf(error) ?? messageOf(error);
}

/** Runs `action`; a failure keeps its `code` and is worded for the user. */
export function plainly<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw Object.assign(new Error(reasonOf(error), { cause: error }), { code: codeOf(error) });
  }
}
