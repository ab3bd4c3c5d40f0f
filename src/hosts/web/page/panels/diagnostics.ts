import { EGA_FAULTS, type EgaFault, type SelfTestReport } from '../../../../index.js';
import { button, make } from '../../front/dom.js';
import type { Link } from '../../front/link.js';

const HEADINGS = ['Step', 'Measured', 'Allowed', 'Verdict'];

/** Runs the self test, on a sound card or a broken one, and shows its report. */
export function wireDiagnostics(panel: HTMLElement, link: Link): void {
  const faults = Object.entries(EGA_FAULTS).map(([name, meaning]) => new Option(`Fault: ${meaning}`, name));
  const fault = make(
    'select',
    { 'aria-label': 'A fault to put in the card' },
    new Option('No fault', ''),
    ...faults,
  );
  const verdict = make('p', { class: 'verdict', role: 'status' });
  const table = make('table');
  const run = (): void => {
    verdict.textContent = 'Testing: watch the screen…';
    verdict.className = 'verdict';
    table.replaceChildren();
    link.send('selfTest', (fault.value || undefined) as EgaFault | undefined);
  };
  const back = button('Back to my machine', () => link.send('endSelfTest'), { hidden: '' });
  panel.append(
    make('p', { class: 'row' }, button('Run diagnostics', run, { class: 'primary' }), fault, back),
    verdict,
    table,
  );

  link.on('status', ({ testing }) => {
    if (!testing && !back.hidden && !table.hasChildNodes()) verdict.textContent = '';
    back.hidden = !testing;
  });
  link.on('selfTest', (report) => {
    verdict.textContent = verdictOf(report);
    verdict.classList.add(report.passed ? 'passed' : 'failed');
    const rows = report.steps.map(({ name, measured, allowed, passed }) =>
      make(
        'tr',
        {},
        ...[name, measured, allowed].map((cell) => make('td', {}, cell)),
        make('td', { class: passed ? 'passed' : 'failed' }, passed ? 'ok' : 'failed'),
      ),
    );
    table.replaceChildren(make('tr', {}, ...HEADINGS.map((heading) => make('th', {}, heading))), ...rows);
  });
}

function verdictOf({ passed, code, beeps }: SelfTestReport): string {
  const sound =
    beeps.long + beeps.short > 0 ? `${beeps.long} long and ${beeps.short} short beeps` : 'no beeps';
  return `The card ${passed ? 'passed' : 'failed'}${code ? ` with code ${code}` : ''}: ${sound}.`;
}
