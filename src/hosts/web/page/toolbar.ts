import type { Action } from '../../session/hot-keys.js';
import { setText } from '../front/dom.js';
import type { Link } from '../front/link.js';
import type { Monitor } from '../front/monitor.js';
import type { Status } from '../protocol.js';
import { find, findAll, onClick } from './find.js';
import type { Opener } from './opener.js';

const TEXT_OPTIONS = ['monitor', 'cpu'];

/** Joins the buttons and the hardware's menus to the machine. */
export function wireToolbar(link: Link, monitor: Monitor, opener: Opener): void {
  onClick('[data-action]', ({ dataset }) => link.send('perform', dataset.action as Action));
  onClick('#open', () => opener.pick((files) => link.send('open', { files })));
  onClick('#load-state', () => opener.pick(([file]) => link.send('loadState', file)));
  onClick('#fullscreen', () => monitor.perform('fullscreen'));
  onClick('#mouse', () => monitor.perform('mouse'));
  onClick('#keyboard', (toggle) => (toggle.ariaPressed = String(monitor.toggleKeyboard())));
  onClick('#mute', (toggle) => {
    const muted = toggle.ariaPressed !== 'true';
    monitor.speaker.muted = muted;
    toggle.ariaPressed = String(muted);
  });
  // After a click, typing goes to the PC again. Someone who is tabbing along the buttons keeps their place.
  find('.toolbar').addEventListener('click', ({ detail }) => detail > 0 && monitor.focus());
  onClick('[data-action=help]', () => monitor.focus());

  wirePaste(link, monitor);
  for (const menu of findAll<HTMLSelectElement>('.hardware select')) {
    menu.addEventListener('change', () => {
      const { name, value } = menu;
      if (!name) link.send('speed', Number(value));
      else link.send('configure', { [name]: TEXT_OPTIONS.includes(name) ? value : Number(value) });
    });
  }

  let latest: Status | undefined;
  link.on('status', (status) => showStatus((latest = status)));
  link.on('refused', () => latest && showStatus(latest));
}

function wirePaste(link: Link, monitor: Monitor): void {
  const dialog = find<HTMLDialogElement>('#paste');
  const text = find<HTMLTextAreaElement>('#paste-text');
  onClick('#show-paste', () => dialog.showModal());
  onClick('[data-close]', (close) => close.closest('dialog')?.close());
  onClick('#type', () => {
    link.send('paste', text.value);
    text.value = '';
    dialog.close();
    monitor.focus();
  });
}

function showStatus({
  drives,
  diskettes,
  hardware,
  mode,
  speed,
  pace,
  held,
  testing,
  romDumps,
}: Status): void {
  const disks = drives.map(({ letter, name, changed }) => `${letter}: ${name}${changed ? ' (changed)' : ''}`);
  setText(find('#drives'), testing ? 'Self test' : disks.join(' · '));
  setText(find('#pace'), [romDumps && 'ROM dump', mode, pace].filter(Boolean).join(' · '));
  setText(find('#pause'), held ? 'Resume' : 'Pause');
  find('#swap').hidden = diskettes < 2;
  document.title = drives.length > 0 ? `${drives[0].name} - ega-pc` : 'ega-pc';
  for (const menu of findAll<HTMLSelectElement>('.hardware select[name]')) {
    const value = Object.entries(hardware).find(([name]) => name === menu.name)?.[1] as string | number;
    choose(menu, String(value), String(value));
  }
  choose(find('#speed'), String(speed), `${speed * 100}%`);
}

/** A state or a hot key may bring a value that the menu lacks. */
function choose(menu: HTMLSelectElement, value: string, label: string): void {
  if (![...menu.options].some((option) => option.value === value)) menu.add(new Option(label, value));
  if (menu.value !== value) menu.value = value;
}
