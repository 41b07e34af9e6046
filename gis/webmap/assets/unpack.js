"use strict";
// Reading what packing.py wrote, and building elements from it.

// Strings become text nodes, never markup: this is what keeps users' text as text.
function fill(node, attributes, children) {
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(key, value);
    else if (value !== false && value != null) node.setAttribute(key, value);
  }
  node.append(...children.flat(Infinity).filter(Boolean));
  return node;
}

function el(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

function inflate(text) {
  const binary = atob(text);
  const bytes = new Uint8Array(binary.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = binary.charCodeAt(i);
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate")));
}

// A raster: the value of cell i is table[codes[i]], and table[0] is NaN.
async function unpackCells(packed) {
  const [table, steps] = await Promise.all(
    [packed.table, packed.steps].map((text) => inflate(text).arrayBuffer()),
  );
  const planes = new Uint8Array(steps);
  const count = planes.length / packed.bytes;
  const codes = packed.bytes === 2 ? new Uint16Array(count) : new Uint32Array(count);
  for (let i = 0; i < count; i++) {
    let step = 0;
    for (let plane = 0; plane < packed.bytes; plane++) step += planes[plane * count + i] << (8 * plane);
    codes[i] = (i ? codes[i - 1] : 0) + step;
  }
  return { table: [NaN, ...new Float64Array(table)], codes };
}

// Returns (cell) => whether the mask holds it.
async function unpackMask(packed) {
  const bits = new Uint8Array(packed ? await inflate(packed).arrayBuffer() : 0);
  return (cell) => (bits[cell >> 3] >> (cell & 7)) & 1;
}

function once(make) {
  let made;
  return () => (made ??= make());
}

// Three digits, whole numbers in full. packing.py groups cells by the same rule.
function printed(value) {
  const size = Math.abs(value);
  if (size === 0) return "0";
  if (size >= 999.5) return value.toFixed(0);
  return size < 1e-4 ? value.toExponential(2) : value.toPrecision(3);
}

// A probability in whole percent. No map is sure enough for 0% or 100%.
function percent(value) {
  const whole = Math.round(100 * value);
  return whole < 1 ? "<1%" : whole > 99 ? ">99%" : `${whole}%`;
}

function channels(colour) {
  return [1, 3, 5].map((start) => parseInt(colour.slice(start, start + 2), 16));
}

function rampColour(ramp, value) {
  const scale = ramp.log ? Math.log : (same) => same;
  const span = scale(ramp.high) - scale(ramp.low);
  const clipped = Math.min(Math.max(value, ramp.low), ramp.high);
  const last = ramp.colours.length - 1;
  const along = (span > 0 ? (scale(clipped) - scale(ramp.low)) / span : 0.5) * last;
  const below = Math.floor(along);
  const [from, to] = [below, Math.min(below + 1, last)].map((i) => channels(ramp.colours[i]));
  return from.map((channel, i) => Math.round(channel + (to[i] - channel) * (along - below)));
}
