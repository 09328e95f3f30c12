// Drawing. The ground changes only with the camera or the selection, so a frame repaints just the agents.

const LEAST_PIXELS = { agent: 2.5, ruling: 7, goal: 4, label: window.devicePixelRatio < 2 ? 7 : 5 };
const MOST_MOVING_LABELS = 200; // more would cost frames, and nobody could read them

class Painter {
  constructor(scene, camera, groundCanvas, agentCanvas) {
    Object.assign(this, { scene, camera, groundCanvas, agentCanvas, style: scene.style, board: scene.board });
    if (this.board.cells) this.cellImage = this.paintCells();
    this.spareGoals = scene.spareGoals.map((place, index) => [place, scene.agents[scene.spareOwners[index]]]);
  }

  // One pixel per cell.
  paintCells() {
    const { width, height, cells } = this.board;
    const colours = [this.style.FLOOR, this.style.WALL, this.style.WATER].map((colour) =>
      [...colour.match(/\w\w/g).map((pair) => parseInt(pair, 16)), 255]);
    const words = new Uint32Array(Uint8Array.from(colours.flat()).buffer);
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let index = 0; index < cells.length; index++) pixels[index] = words[cells[index]];
    const canvas = Object.assign(document.createElement("canvas"), { width, height });
    canvas.getContext("2d").putImageData(image, 0, 0);
    return canvas;
  }

  // A cleared canvas, and a pen for it that works in cells.
  begin(canvas) {
    const ratio = window.devicePixelRatio;
    const [width, height] = [this.camera.width, this.camera.height].map((side) => Math.round(side * ratio));
    if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
    const pen = canvas.getContext("2d");
    const scale = this.camera.scale * ratio;
    pen.resetTransform();
    pen.clearRect(0, 0, width, height);
    pen.setTransform(scale, 0, 0, scale, width / 2, height / 2);
    pen.translate(-this.camera.x, -this.camera.y);
    return Object.assign(pen, { lineJoin: "round", textBaseline: "middle" });
  }

  // A length in cells that never shrinks below some pixels.
  atLeast(cells, pixels) {
    return Math.max(cells, pixels / this.camera.scale);
  }

  paintGround(selected, allRoutes) {
    const pen = this.begin(this.groundCanvas);
    if (this.board.cells) this.paintGrid(pen);
    else this.paintRoads(pen);
    this.paintDoors(pen);
    pen.globalAlpha = selected ? 0.2 : 0.7;
    for (const agent of allRoutes ? this.scene.agents : []) {
      if (agent !== selected) this.paintRoute(pen, agent, false);
    }
    pen.globalAlpha = selected ? 0.3 : 1;
    if (this.camera.scale >= LEAST_PIXELS.goal) {
      const sees = this.camera.sight(1);
      for (const agent of this.scene.agents) {
        if (sees(this.board.x(agent.goal), this.board.y(agent.goal))) this.paintGoal(pen, agent, false);
      }
      for (const [place, owner] of this.spareGoals) {
        if (sees(this.board.x(place), this.board.y(place))) this.paintSpareGoal(pen, place, owner, false);
      }
    }
    pen.globalAlpha = 1;
    if (selected) {
      this.paintRoute(pen, selected, true);
      for (const place of this.scene.otherGoals(selected)) this.paintSpareGoal(pen, place, selected, true);
      this.paintGoal(pen, selected, true);
    }
    if (this.camera.scale >= this.board.nameScale) this.paintRoadLabels(pen);
  }

  paintGrid(pen) {
    const { width, height } = this.board;
    pen.imageSmoothingEnabled = this.camera.scale < 2;
    pen.imageSmoothingQuality = "high";
    pen.drawImage(this.cellImage, 0, 0);
    if (this.camera.scale >= LEAST_PIXELS.ruling) {
      pen.beginPath();
      for (let x = 1; x < width; x++) trace(pen, [x, 0, x, height]);
      for (let y = 1; y < height; y++) trace(pen, [0, y, width, y]);
      pen.globalCompositeOperation = "darken"; // leaves the walls whole
      stroke(pen, this.style.RULING, this.atLeast(0, 1));
      pen.globalCompositeOperation = "source-over";
    }
    pen.beginPath();
    pen.rect(0, 0, width, height);
    stroke(pen, this.style.WALL, this.atLeast(0, 1));
  }

  paintRoads(pen) {
    const { x, y, roads, arrowheads, names } = this.board;
    pen.beginPath();
    for (let index = 0; index < roads.length; index += 2) {
      trace(pen, [x(roads[index]), y(roads[index]), x(roads[index + 1]), y(roads[index + 1])]);
    }
    stroke(pen, this.style.ROAD, this.atLeast(0.05, 0.5));
    if (this.camera.scale < LEAST_PIXELS.goal) return;
    const sees = this.camera.sight(1);
    pen.fillStyle = this.style.WALL;
    for (let index = 0; index < arrowheads.length; index += 6) {
      if (!sees(arrowheads[index], arrowheads[index + 1])) continue;
      pen.beginPath();
      trace(pen, arrowheads.subarray(index, index + 6));
      pen.fill();
    }
    names.forEach((_, place) => {
      if (sees(x(place), y(place))) disc(pen, x(place), y(place), this.style.VERTEX_RADIUS, this.style.ROAD);
    });
  }

  // The steps that an edit adds.
  paintDoors(pen) {
    const { x, y, doors } = this.board;
    const width = this.atLeast(0.05, 1);
    pen.beginPath();
    for (const [one, other] of doors) trace(pen, [x(one), y(one), x(other), y(other)]);
    pen.setLineDash([3 * width, 3 * width]);
    stroke(pen, this.style.WALL, width);
    pen.setLineDash([]);
  }

  paintRoadLabels(pen) {
    const { labels, anchors, sides } = this.board;
    const size = Math.min(this.atLeast(this.style.NAME_SIZE, this.style.NAME_PIXELS), this.atLeast(0, 18));
    const [sees, halo] = [this.camera.sight(3), this.style.FLOOR];
    labels.forEach((text, index) => {
      const [x, y] = [anchors[2 * index], anchors[2 * index + 1]];
      const [side, down] = [sides[2 * index], sides[2 * index + 1]];
      if (sees(x, y)) write(pen, text, x, y + (down * size) / 2, size, this.style.WALL, { side, halo });
    });
  }

  // Without a plan, a dashed line joins start, stops and goal.
  paintRoute(pen, agent, bold) {
    const { x, y } = this.board;
    const errands = [agent.start, ...agent.stops.map(({ place }) => place), agent.goal];
    const places = this.scene.hasPlan ? agent.places : errands.filter((place) => place !== null);
    const lane = bold ? 0 : agent.lane;
    // Finer steps would not show.
    const stride = bold || !this.scene.hasPlan ? 1 : Math.ceil(2 / this.camera.scale);
    pen.beginPath();
    for (let index = 0; index < places.length - 1; index += stride) {
      pen.lineTo(x(places[index]) + lane, y(places[index]) + lane);
    }
    pen.lineTo(x(places.at(-1)) + lane, y(places.at(-1)) + lane);
    const width = bold ? this.atLeast(0.14, 3) : this.atLeast(this.style.ROUTE_WIDTH, 0.8);
    pen.setLineDash(this.scene.hasPlan ? [] : [3 * width, 2 * width]);
    stroke(pen, agent.line, width);
    pen.setLineDash([]);
    if (bold) disc(pen, x(agent.start), y(agent.start), width, agent.line);
  }

  // Just the corners of a goal's square.
  paintSpareGoal(pen, place, owner, bold) {
    const [x, y] = [this.board.x(place), this.board.y(place)];
    const radius = this.atLeast(0.9 * this.style.GOAL_RADIUS, bold ? 5 : 0);
    pen.beginPath();
    for (const across of [-radius, radius]) {
      for (const down of [-radius, radius]) {
        trace(pen, [x + 0.4 * across, y + down, x + across, y + down, x + across, y + 0.4 * down]);
      }
    }
    stroke(pen, owner?.line ?? this.style.SPARE, bold ? this.atLeast(0.07, 1.5) : this.atLeast(0.04, 0.8));
    if (owner && !bold) this.paintTag(pen, owner, x, y, this.style.SPARE);
  }

  paintGoal(pen, agent, bold) {
    if (agent.goal === null) return;
    const [x, y] = [this.board.x(agent.goal), this.board.y(agent.goal)];
    const radius = this.atLeast(this.style.GOAL_RADIUS, bold ? 6 : 0);
    pen.beginPath();
    pen.roundRect(x - radius, y - radius, 2 * radius, 2 * radius, radius / 3);
    pen.fillStyle = this.style.FLOOR;
    pen.fill();
    stroke(pen, agent.line, bold ? this.atLeast(0.1, 2) : this.atLeast(0.07, 1));
    this.paintTag(pen, agent, x, y, this.style.WALL);
  }

  paintAgents(time, selected, moving) {
    const pen = this.begin(this.agentCanvas);
    const radius = this.atLeast(this.style.AGENT_RADIUS, LEAST_PIXELS.agent);
    const sees = this.camera.sight(radius);
    const shown = this.scene.agents
      .filter((agent) => this.scene.isPresent(agent, time))
      .map((agent) => [agent, ...this.scene.pointAt(agent, time)])
      .filter(([, x, y]) => sees(x, y));
    const plain = this.camera.scale < LEAST_PIXELS.ruling || (moving && shown.length > MOST_MOVING_LABELS);
    pen.globalAlpha = selected ? 0.55 : 1;
    if (this.scene.turns) this.paintNoses(pen, shown, radius, time);
    for (const [agent, x, y] of shown) {
      disc(pen, x, y, radius, agent.fill);
      if (plain) continue;
      stroke(pen, this.style.INK, this.atLeast(0.025, 0.6));
      this.paintTag(pen, agent, x, y, agent.text);
    }
    pen.globalAlpha = 1;
    for (const [agent, x, y] of shown.filter(([agent]) => agent === selected)) {
      if (this.scene.turns) this.paintNoses(pen, [[agent, x, y]], this.atLeast(radius, 6), time);
      disc(pen, x, y, this.atLeast(radius, 6), agent.fill);
      stroke(pen, this.style.INK, this.atLeast(0.06, 2));
      this.paintTag(pen, agent, x, y, agent.text);
    }
    for (const [agent, x, y] of this.scene.stops.length ? shown : []) {
      this.paintDwell(pen, agent, x, y, agent === selected ? this.atLeast(radius, 6) : radius, time);
    }
    if (this.scene.fault?.point) this.paintFault(pen, Math.abs(time - this.scene.openingTime) < 1);
  }

  paintNoses(pen, shown, radius, time) {
    pen.fillStyle = this.style.INK;
    for (const [agent, x, y] of shown) {
      const angle = this.scene.angleAt(agent, time);
      const [cos, sin] = [radius * Math.cos(angle), radius * Math.sin(angle)];
      pen.beginPath();
      for (const [ahead, aside] of this.style.NOSE) {
        pen.lineTo(x + ahead * cos - aside * sin, y + ahead * sin + aside * cos);
      }
      pen.fill();
    }
  }

  // A ring that closes as the agent dwells on a stop.
  paintDwell(pen, agent, x, y, radius, time) {
    const stop = agent.stops.find(({ dwell, end }) => end - dwell < time && time <= end);
    if (!stop) return;
    const done = 1 - (stop.end - time) / stop.dwell;
    pen.beginPath();
    pen.arc(x, y, this.style.DWELL_RING * radius, -Math.PI / 2, (2 * done - 0.5) * Math.PI);
    stroke(pen, this.style.INK, radius / 5);
  }

  paintTag(pen, agent, x, y, colour) {
    if (agent.font * this.camera.scale < LEAST_PIXELS.label) return;
    write(pen, agent.tag, x, y + 0.03, agent.font, colour);
  }

  // A ring, so that the mark does not rest on colour; it is dashed at other times than the fault's.
  paintFault(pen, now) {
    const radius = this.atLeast(this.style.ALARM_RADIUS, 12);
    disc(pen, ...this.scene.fault.point, radius, this.style.ALARM + (now ? "26" : "00"));
    pen.setLineDash(now ? [] : [radius / 4, radius / 4]);
    stroke(pen, this.style.ALARM, radius / (now ? 8 : 14));
    pen.setLineDash([]);
  }
}
