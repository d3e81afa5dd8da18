// The flow diagram is a CSS grid, so that its texts wrap and its boxes take the keyboard's focus.

export const FLOW_STYLES = `
.key { display: inline-flex; align-items: center; gap: 6px; color: var(--quiet); font-size: 12px; }
.sample { width: 20px; height: 3px; border-radius: 2px; background: var(--power); }
.sample.hydrogen { height: 8px; border-radius: 4px; background: var(--hydrogen); }

.diagram { --box: 210px; --gap: 6px; width: 100%; max-width: 760px; margin: auto; }
.tier { display: grid; grid-template-columns: var(--box) 1fr 3px 1fr var(--box); align-items: center; }
.node {
  z-index: 1;
  display: flex;
  align-items: center;
  gap: 12px;
  min-height: 72px;
  margin: var(--gap) 0;
  padding: 6px 12px;
  border: 1px solid var(--line);
  border-radius: 14px;
  background: var(--surface);
}
.tier .node { align-self: stretch; }
.node.active {
  border-color: color-mix(in srgb, var(--tone) 65%, transparent);
  background: color-mix(in srgb, var(--tone) 7%, var(--surface));
}
.node.missing { border: 1px dashed var(--quiet); }
.node:hover { border-color: var(--tone); }
.node .value { font-size: 19px; font-weight: 500; line-height: 1.2; }
.node .detail { font-size: 12px; }
.node .meter { height: 4px; margin: 3px 0 2px; }

.wire { --ink: var(--power); --width: 3px; position: relative; display: block; }
.wire.hydrogen { --ink: var(--hydrogen); --width: 8px; }
.wire { background: color-mix(in srgb, var(--quiet) 22%, var(--surface)); }
.wire.across { height: var(--width); }
.wire.down { width: var(--width); }
.wire.flows { background: var(--ink); }
.wire.unknown { background: none; }
.wire.across.unknown { height: 0; border-top: 2px dashed var(--quiet); opacity: 0.5; }
.wire.down.unknown { width: 0; border-left: 2px dashed var(--quiet); opacity: 0.5; }
.wire.flows::after {
  content: "";
  position: absolute;
  top: calc(50% - 7px);
  left: calc(50% - 6px);
  width: 12px;
  height: 14px;
  background: var(--ink);
  clip-path: polygon(0 0, 100% 50%, 0 100%);
  transform: rotate(var(--heading, 0deg));
  animation: drift 1.8s linear infinite;
}
.wire.hydrogen.flows::after { top: calc(50% - 11px); left: calc(50% - 7px); width: 14px; height: 22px; }
.wire.across.back { --heading: 180deg; }
.wire.down { --heading: 90deg; }
.wire.down.back { --heading: 270deg; }
.wire.upper::after { display: none; }
.wire.lower.flows::after { top: calc(100% - 7px); }
@keyframes drift {
  from { transform: rotate(var(--heading, 0deg)) translateX(calc(var(--drift, 18px) * -1)); opacity: 0.4; }
  20%, 80% { opacity: 1; }
  to { transform: rotate(var(--heading, 0deg)) translateX(var(--drift, 18px)); opacity: 0.4; }
}
@media (prefers-reduced-motion: reduce) { .wire.flows::after { animation: none; } }

.bus { position: relative; align-self: stretch; }
.bus .wire { position: absolute; height: 50%; }
.bus .lower { z-index: 1; top: 50%; }
.joint {
  position: absolute;
  z-index: 2;
  top: calc(50% - 5.5px);
  left: -4px;
  width: 11px;
  height: 11px;
  border: 2px solid var(--quiet);
  border-radius: 50%;
  background: var(--surface);
}

.gas { display: grid; grid-template-columns: 1fr 230px 1fr; --inset: calc(var(--box) / 2 - 4px); }
.pipes { position: relative; --drift: 8px; }
.pipes .wire { position: absolute; }
.pipes .down { top: calc(var(--gap) * -1); bottom: 50%; }
.pipes .across { top: calc(50% - 4px); }
.pipes.left .down { left: var(--inset); }
.pipes.left .across { right: 0; left: var(--inset); border-radius: 0 0 0 8px; }
.pipes.right .down { right: var(--inset); }
.pipes.right .across { right: var(--inset); left: 0; border-radius: 0 0 8px 0; }
.pipes .across::after { --drift: 18px; }
.pipes .label { position: absolute; top: calc(50% + 12px); left: 8px; font-size: 12px; }

@container (max-width: 560px) {
  .diagram { --box: 41cqw; --drift: 5px; }
  .node { gap: 6px; padding: 6px 7px; }
  .node .badge { width: 20px; background: none; }
  .node .value { font-size: 17px; }
  .node .label { font-size: 12px; }
  .gas { grid-template-columns: 1fr 52cqw 1fr; --inset: 8cqw; }
  .pipes .across::after { --drift: 5px; }
}
`;
