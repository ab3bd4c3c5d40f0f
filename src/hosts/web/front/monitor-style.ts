/** The styles of a monitor's shadow tree. A constructed sheet needs nothing of the content security policy. */
export const MONITOR_STYLE = `
:host { display: block; }
:host([hidden]), [hidden] { display: none !important; }
* { box-sizing: border-box; }
.set { font: 14px/1.4 system-ui, sans-serif; color: #e8eaf0; }
.set:fullscreen { display: flex; flex-direction: column; background: #000; }
.screen { position: relative; aspect-ratio: 4 / 3; container-type: size; background: #000; outline: none; }
.set:fullscreen .screen { flex: 1; aspect-ratio: auto; }
.set:not(:fullscreen) .screen:focus { outline: 2px solid var(--ega-pc-focus, #5ff); outline-offset: 2px; }
canvas {
  position: absolute; inset: 0; margin: auto; cursor: crosshair; touch-action: pinch-zoom;
  width: min(100cqw, 100cqh * 4 / 3); height: min(100cqh, 100cqw * 3 / 4);
}
.text { position: absolute; width: 1px; height: 1px; margin: 0; overflow: hidden; clip-path: inset(50%); }
.panel, .messages p, .badge { background: #151922ee; border: 1px solid #4a5368; border-radius: 6px; }
.panel {
  position: absolute; top: 50%; left: 50%; translate: -50% -50%; margin: 0; padding: 1em 1.4em;
  width: max-content; max-width: 94%; white-space: pre-wrap; pointer-events: none;
  font: clamp(7px, 2.7cqh, 16px) / 1.35 ui-monospace, Menlo, Consolas, monospace;
}
.messages { position: absolute; inset: auto 10px 10px; display: grid; gap: 4px; justify-items: start; pointer-events: none; }
.messages p { margin: 0; padding: 5px 10px; overflow-wrap: anywhere; }
.badge { position: absolute; top: 10px; right: 10px; padding: 3px 10px; color: #ff5; pointer-events: none; }
.panel:empty, .badge:empty { display: none; }
button {
  font: inherit; color: inherit; background: #262c3a; border: 1px solid #394155; border-radius: 5px;
  min-height: 36px; padding: 0; cursor: pointer; user-select: none; -webkit-user-select: none;
}
button:active, button[aria-pressed='true'] { background: #5ff; color: #000; }
.keyboard { display: grid; gap: 3px; padding: 8px 3px 3px; background: #11141b; touch-action: none; }
.keyboard div { display: flex; gap: 3px; }
.keyboard button { flex: 1 1 0; min-width: 0; font-size: 12px; }
.keyboard div:last-child button { font-size: 10px; }
.keyboard :is([data-code='ShiftLeft'], [data-code='Enter']) { flex-grow: 2; }
.keyboard [data-code='Space'] { flex-grow: 4; }
.summon { display: none; width: 100%; margin-top: 6px; }
@media (pointer: coarse) { .summon { display: block; } }
`;
