import { printable } from './text.js';

const MOST_SHOWN = 3;
const LEAST_MS = 1500;
const READING_MS_PER_CHARACTER = 60;

interface Message {
  readonly text: string;
  readonly topic: string;
  readonly until: number;
}

/** Short messages, each on show for long enough to be read. */
export class Messages {
  private messages: Message[] = [];

  constructor(private readonly now: () => number) {}

  /** A message takes the place of an earlier one on the same topic. */
  add(text: string, topic = text): void {
    const until = this.now() + LEAST_MS + text.length * READING_MS_PER_CHARACTER;
    const others = this.messages.filter((message) => message.topic !== topic);
    this.messages = [...others, { text: printable(text), topic, until }].slice(-MOST_SHOWN);
  }

  /** Oldest first. */
  get shown(): string[] {
    const now = this.now();
    return this.messages.filter(({ until }) => until > now).map(({ text }) => text);
  }
}
