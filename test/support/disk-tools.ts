import { execFileSync } from 'node:child_process';

/** Runs one of mtools or dosfstools, some of which are on root's path only, and gives its output. */
export const tool = (name, ...args) =>
  execFileSync(name, args, { env: { ...process.env, PATH: `${process.env.PATH}:/usr/sbin:/sbin` } });
