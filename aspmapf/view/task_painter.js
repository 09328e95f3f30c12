// Closed places and stops. Each has a canvas of its own, which is repainted only when one of them changes.

class TaskPainter {
  constructor(painter, closedCanvas, stopCanvas) {
    const { scene, camera, style } = painter;
    Object.assign(this, { painter, scene, camera, style, closedCanvas, stopCanvas });
    closedCanvas.hidden = !scene.zones.length;
    stopCanvas.hidden = !scene.stops.length;
    this.patches = scene.zones.reduce((count, { patches }) => count + patches.length, 0);
    for (const zone of scene.zones) zone.outline = this.outline(zone.places);
  }

  paint(time, selected, moving, isStale) {
    const closed = this.scene.zones.filter((zone) => this.scene.isClosed(zone, time));
    const same = closed.length === this.closed?.length && closed.every((zone, at) => zone === this.closed[at]);
    if (this.patches && (isStale || !same)) this.paintClosed((this.closed = closed));
    const state = `${this.scene.stops.filter(({ end }) => end <= time).length} ${moving}`;
    if (this.scene.stops.length && (isStale || state !== this.state)) this.paintStops(time, selected, moving);
    this.state = state;
  }

  // One rectangle for each run of places along a row.
  outline(places) {
    const [{ x, y }, outline] = [this.scene.board, new Path2D()];
    for (let first = 0, end = 1; first < places.length; first = end++) {
      const [left, top] = [x(places[first]), y(places[first])];
      while (x(places[end]) === left + end - first && y(places[end]) === top) end++;
      outline.rect(left - 0.5, top - 0.5, end - first, 1);
    }
    return outline;
  }

  // Stripes that let the routes and goals beneath show.
  hatching(pen) {
    const side = Math.max(4, Math.round((this.camera.scale * window.devicePixelRatio) / 3));
    const canvas = Object.assign(document.createElement("canvas"), { width: side, height: side });
    const tile = canvas.getContext("2d");
    tile.fillStyle = `${this.style.HATCH}40`;
    tile.fillRect(0, 0, side, side);
    for (const reach of [0, side, 2 * side]) trace(tile, [reach + side, -side, -side, reach + side]);
    stroke(tile, this.style.HATCH, Math.max(1, side / 10));
    const pattern = pen.createPattern(canvas, "repeat");
    pattern.setTransform(new DOMMatrix().scale(1 / 3 / side));
    return pattern;
  }

  paintClosed(zones) {
    const { painter, camera, style } = this;
    const pen = painter.begin(this.closedCanvas);
    pen.fillStyle = camera.scale >= LEAST_PIXELS.ruling ? this.hatching(pen) : `${style.HATCH}b0`;
    Object.assign(pen, { strokeStyle: style.HATCH, lineWidth: painter.atLeast(0, 2) });
    for (const { outline } of zones) {
      pen.fill(outline);
      if (camera.scale < 2) pen.stroke(outline); // or a single cell would not show
    }
    const side = Number(camera.scale < style.LEAST_SCALE_FOR_TIMES);
    if (side && this.patches > style.MOST_TIMES_BESIDE) return;
    const sees = camera.sight(1);
    const size = Math.min(painter.atLeast(style.NAME_SIZE, 10), painter.atLeast(0, 14));
    for (const { patches, label } of zones) {
      for (const [x, y, right] of patches.filter((patch) => sees(...patch))) {
        const left = side ? right + painter.atLeast(0, 3) : x;
        write(pen, label, left, y, size, style.CLOSED_TEXT, { side, halo: style.FLOOR });
      }
    }
  }

  paintStops(time, selected, moving) {
    const pen = this.painter.begin(this.stopCanvas);
    const sees = this.camera.sight(1);
    const shows = ({ agent, x, y }) => agent !== selected && sees(x, y);
    const others = this.camera.scale >= LEAST_PIXELS.goal ? this.scene.stops.filter(shows) : [];
    const plain = moving && others.length > MOST_MOVING_LABELS;
    pen.globalAlpha = selected ? 0.3 : 1;
    // Those that are still to come go on top, and among the chosen agent's, the next one.
    for (const stop of others) if (stop.end <= time) this.paintServed(pen, stop, stop.radius);
    for (const stop of others) if (stop.end > time) this.paintWaiting(pen, stop, stop.radius, plain);
    pen.globalAlpha = 1;
    for (const stop of [...(selected?.stops ?? [])].reverse()) {
      const radius = this.painter.atLeast(stop.radius, 11);
      if (stop.end <= time) this.paintServed(pen, stop, radius, selected.line);
      else this.paintWaiting(pen, stop, radius, false);
    }
  }

  diamond(pen, { x, y }, radius, fill, rim, width) {
    pen.beginPath();
    trace(pen, [x, y - radius, x + radius, y, x, y + radius, x - radius, y]);
    pen.closePath();
    pen.fillStyle = fill;
    pen.fill();
    stroke(pen, rim, this.painter.atLeast(width, 0.8));
  }

  paintServed(pen, stop, radius, rim = this.style.ROAD) {
    this.diamond(pen, stop, radius, this.style.RULING, rim, radius / 14);
    if (radius * this.camera.scale < 4) return;
    pen.beginPath();
    for (const [right, down] of this.style.TICK) pen.lineTo(stop.x + right * radius, stop.y + down * radius);
    stroke(pen, this.style.SPARE, radius / 7);
  }

  // Its number; its dwell time below it; and above it the agent, once colours no longer tell.
  paintWaiting(pen, stop, radius, plain) {
    const [{ agent, number, dwell, x, y }, { style }] = [stop, this];
    this.diamond(pen, stop, radius, style.FLOOR, agent.line, radius / 7);
    const shows = (size) => !plain && size * this.camera.scale >= LEAST_PIXELS.label;
    const size = radius * (number < 100 ? 0.95 : 0.7);
    if (shows(size)) write(pen, number, x, y + 0.06 * size, size, style.INK);
    const [note, halo] = [Math.max(style.STOP_NOTE_SIZE, 0.58 * radius), style.FLOOR];
    if (!shows(note)) return;
    if (dwell) write(pen, `+${dwell}`, x + 0.6 * radius, y + 0.8 * radius, note, style.INK, { side: 1, halo });
    if (this.scene.agents.length <= style.PAINTS.length) return;
    write(pen, agent.tag, x - 0.6 * radius, y - 0.8 * radius, note, style.WALL, { side: -1, halo });
  }
}
