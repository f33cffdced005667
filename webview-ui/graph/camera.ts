import { greatest, sum } from 'd3';
import type { Box, Size } from './layout';

export interface Camera {
  x: number;
  y: number;
  k: number;
}

const PADDING = 24;
/** Below this, the text of a card is hard to read. */
export const READABLE = 0.72;
const OPENING_SCALE = 0.85;
/** A story this small is better seen whole, down to the scale at which its titles alone can be made out. */
const FEW_CARDS = 20;
const TITLES_READABLE = 0.35;

export function fitScale(content: Size, view: Size): number {
  const room = (side: keyof Size): number => Math.max(1, view[side] - 2 * PADDING) / content[side];
  return Math.min(1, room('width'), room('height'));
}

/** Centres on a box, but wastes no room beyond the content's edges. */
export function frame(content: Size, view: Size, k: number, box?: Box): Camera {
  const offset = (side: keyof Size, centre = 0): number => {
    const spare = view[side] - content[side] * k;
    if (spare >= 2 * PADDING - 1) return spare / 2;
    return Math.max(spare - PADDING, Math.min(PADDING, view[side] / 2 - centre * k));
  };
  return { x: offset('width', box?.x), y: offset('height', box?.y), k };
}

/** All of the story if it can be read that way, else the view of one box that shows the most around it. */
export function opening(content: Size, view: Size, box: Box | undefined, boxes: Box[]): Camera {
  const whole = fitScale(content, view);
  if (whole >= (boxes.length <= FEW_CARDS ? TITLES_READABLE : READABLE) || !box) return frame(content, view, whole);
  const k = OPENING_SCALE;
  const shifts = [0, 0.15, -0.15, 0.3, -0.3, 0.5, -0.5];
  const candidates = shifts.flatMap((dx) =>
    shifts.map((dy) => {
      const centre = { ...box, x: box.x + (dx * view.width) / k, y: box.y + (dy * view.height) / k };
      return bringIntoView(frame(content, view, k, centre), view, box);
    }),
  );
  const shows = ({ x, y }: Camera, other: Box): boolean =>
    Math.abs(x + other.x * k - view.width / 2) <= (view.width - other.width * k) / 2 &&
    Math.abs(y + other.y * k - view.height / 2) <= (view.height - other.height * k) / 2;
  // Near boxes count for more, so that a crowd elsewhere does not push out the box's own neighbours.
  const worth = (other: Box): number => 1 / (box.width + Math.hypot(other.x - box.x, other.y - box.y));
  const score = (camera: Camera): number => sum(boxes, (other) => (shows(camera, other) ? worth(other) : 0));
  return greatest(candidates, score) ?? frame(content, view, k, box);
}

/** The least move that brings a box into view. */
export function bringIntoView({ x, y, k }: Camera, view: Size, box: Box): Camera {
  const shift = (offset: number, centre: number, side: keyof Size): number => {
    const [start, end] = [(centre - box[side] / 2) * k, (centre + box[side] / 2) * k];
    return Math.max(PADDING - start, Math.min(offset, view[side] - PADDING - end));
  };
  return { x: shift(x, box.x, 'width'), y: shift(y, box.y, 'height'), k };
}
