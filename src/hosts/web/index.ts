/** `ega-pc/web`: importing it defines the `<ega-pc>` element, which docs/web.md describes. */
import { elementClass } from './element.js';

if (typeof customElements !== 'undefined' && !customElements.get('ega-pc'))
  customElements.define('ega-pc', elementClass());
