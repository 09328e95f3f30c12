// Zoom and pan: which part of the board the stage shows, and the gestures that change it.

const MOST_PIXELS_PER_CELL = 160;
const CLICK_SLACK = { mouse: 4, touch: 12 }; // pixels that a pointer may slip before a click becomes a drag

class Camera {
  constructor(stage, board, onChange) {
    Object.assign(this, { stage, board, onChange });
    this.fit();
    new ResizeObserver(() => (this.fitted ? this.fit() : onChange())).observe(stage);
  }

  get width() {
    return this.stage.clientWidth;
  }

  get height() {
    return this.stage.clientHeight;
  }

  // One cell all round leaves room for an agent that has left the map.
  get fittingScale() {
    const across = (this.width - 8) / (this.board.width + 2);
    const down = (this.height - 8) / (this.board.height + 2);
    return Math.min(Math.max(Math.min(across, down), 1e-3), MOST_PIXELS_PER_CELL / 2);
  }

  fit() {
    this.look(this.board.width / 2, this.board.height / 2, this.fittingScale);
    this.fitted = true;
  }

  // Put a point of the board in the middle, at `scale` pixels per cell.
  look(x, y, scale = this.scale) {
    this.x = Math.min(Math.max(x, -1), this.board.width + 1);
    this.y = Math.min(Math.max(y, -1), this.board.height + 1);
    this.scale = scale;
    this.fitted = false;
    this.onChange();
  }

  toBoard(left, top) {
    return [this.x + (left - this.width / 2) / this.scale, this.y + (top - this.height / 2) / this.scale];
  }

  // A test of whether a point lies on the stage, or within `margin` cells of it.
  sight(margin) {
    const across = this.width / 2 / this.scale + margin;
    const down = this.height / 2 / this.scale + margin;
    return (x, y) => Math.abs(x - this.x) <= across && Math.abs(y - this.y) <= down;
  }

  pan(right, down) {
    this.look(this.x + right / this.scale, this.y + down / this.scale);
  }

  // The point under (left, top) stays where it is.
  zoom(factor, left = this.width / 2, top = this.height / 2) {
    const scale = Math.min(Math.max(this.scale * factor, this.fittingScale / 2), MOST_PIXELS_PER_CELL);
    const [x, y] = this.toBoard(left, top);
    const kept = this.scale / scale;
    this.look(x + (this.x - x) * kept, y + (this.y - y) * kept, scale);
  }

  // One pointer drags or clicks, two pinch, and the wheel zooms.
  listen(canvas, { onClick, onHover }) {
    const pointers = new Map();
    let [slipped, slack] = [0, 0];
    canvas.onpointerdown = (event) => {
      if (event.button) return;
      canvas.setPointerCapture(event.pointerId);
      pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
      slipped = pointers.size > 1 ? Infinity : 0;
      slack = CLICK_SLACK[event.pointerType] ?? CLICK_SLACK.mouse;
    };
    canvas.onpointermove = ({ pointerId, offsetX: left, offsetY: top }) => {
      if (!pointers.has(pointerId)) return onHover(this.toBoard(left, top));
      const [oldLeft, oldTop] = pointers.get(pointerId);
      const other = [...pointers].find(([id]) => id !== pointerId)?.[1];
      pointers.set(pointerId, [left, top]);
      slipped += Math.hypot(left - oldLeft, top - oldTop);
      if (other) {
        const span = (x, y) => Math.max(1, Math.hypot(x - other[0], y - other[1]));
        this.zoom(span(left, top) / span(oldLeft, oldTop), ...other);
      } else if (slipped > slack) {
        this.pan(oldLeft - left, oldTop - top);
      }
    };
    canvas.onpointerup = ({ pointerId, offsetX, offsetY }) => {
      if (pointers.delete(pointerId) && slipped <= slack) onClick(this.toBoard(offsetX, offsetY));
    };
    canvas.onpointercancel = ({ pointerId }) => pointers.delete(pointerId);
    canvas.onpointerleave = ({ pointerType }) => pointerType === "touch" || onHover(null);
    canvas.onwheel = (event) => {
      // Inside a notebook the plain wheel keeps scrolling the notebook, until the player is clicked.
      if (window.parent !== window && !event.ctrlKey && !document.hasFocus()) return;
      event.preventDefault();
      const pixels = event.deltaY * (event.deltaMode ? 30 : 1);
      this.zoom(Math.exp(-pixels / 400), event.offsetX, event.offsetY);
    };
  }
}
