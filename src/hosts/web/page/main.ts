/** The page: a machine, its toolbar, and the card laid open beside it. */
import { Link } from '../front/link.js';
import { Monitor } from '../front/monitor.js';
import { DebugConsole } from './debug-console.js';
import { wireDisks } from './disks.js';
import { find, onClick } from './find.js';
import { Inspector } from './inspector.js';
import { Opener } from './opener.js';
import { wireToolbar } from './toolbar.js';

const link = new Link();
const monitor = new Monitor(find('#monitor').attachShadow({ mode: 'open' }), link);
const opener = new Opener(link, monitor);
const inspector = new Inspector(link, monitor.picture.dots);
const debugConsole = new DebugConsole(find('#console'), link);

wireToolbar(link, monitor, opener);
wireDisks(link, opener);
onClick('#break', () => link.send('interrupt'));
onClick('[data-command]', ({ dataset }) => debugConsole.enter(dataset.command ?? ''));
onClick('[data-sample]', ({ dataset }) => {
  opener.openSamples(dataset.sample);
  inspector.select(dataset.panel ?? '');
  find('#monitor').scrollIntoView({ block: 'nearest' });
});
opener.start();
