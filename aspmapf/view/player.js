// Time, the controls and the keys.

const SPEEDS = [0.5, 1, 2, 4, 8, 16, 32, 64, 128, 256]; // steps per second
const USUAL_SPEED = 4;
const LONGEST_SHOW = 60; // seconds; a longer plan starts at a higher speed
const MOST_AGENTS_WITH_ROUTES = 12;
const ZOOM_STEP = 1.5;
const PAN_STEP = 60; // pixels

class Player {
  constructor(scene) {
    Object.assign(this, { scene, time: scene.openingTime, playing: false, selected: null });
    this.camera = new Camera(element("stage"), scene.board, () => this.refresh(true));
    this.painter = new Painter(scene, this.camera, element("ground"), element("agents"));
    this.taskPainter = new TaskPainter(this.painter, element("closed"), element("stops"));
    this.inspector = new Inspector(scene);
    this.fillControls();
    this.bindControls();
    this.bindKeys();
    this.camera.listen(element("agents"), {
      onClick: (point) => {
        this.hover(point); // a finger cannot hover
        this.select(this.agentAt(point));
      },
      onHover: (point) => this.hover(point),
    });
  }

  // Ask for one frame. Nothing runs while the player is paused and untouched.
  refresh(groundToo = false) {
    this.groundIsStale ||= groundToo;
    this.request ??= requestAnimationFrame((now) => this.frame(now));
  }

  frame(now) {
    this.request = null;
    if (this.playing) this.advance(now);
    if (this.groundIsStale) this.painter.paintGround(this.selected, element("routes").checked);
    this.taskPainter.paint(this.time, this.selected, this.playing, this.groundIsStale);
    this.groundIsStale = false;
    this.painter.paintAgents(this.time, this.selected, this.playing);
    this.showTime();
  }

  advance(now) {
    const seconds = Math.min((now - (this.lastFrame ?? now)) / 1000, 0.25); // a hidden tab gets no frames
    this.lastFrame = now;
    this.time = Math.min(this.time + seconds * element("speed").value, this.scene.lastTime);
    this.playing = this.time < this.scene.lastTime;
    this.refresh();
  }

  showTime() {
    const step = Math.round(this.time);
    element("scrub").value = step;
    setText("clock", `${step} / ${this.scene.lastTime}`);
    setText("play", this.playing ? "Pause" : "Play");
    if (this.selected) this.inspector.follow(this.selected, step);
  }

  seek(step) {
    this.time = Math.min(Math.max(step, 0), this.scene.lastTime);
    this.playing = false;
    this.showTime();
    this.refresh();
  }

  step(by) {
    this.seek(Math.round(this.time) + by);
  }

  playOrPause() {
    if (this.playing || !this.scene.lastTime) return this.step(0);
    if (this.time >= this.scene.lastTime) this.time = 0;
    Object.assign(this, { playing: true, lastFrame: null });
    this.showTime();
    this.refresh();
  }

  changeSpeed(by) {
    const speed = element("speed");
    speed.selectedIndex = Math.min(Math.max(speed.selectedIndex + by, 0), SPEEDS.length - 1);
  }

  agentAt(point) {
    return this.scene.agentNear(...point, this.time, this.painter.atLeast(0.5, 8));
  }

  hover(point) {
    const agent = point && this.agentAt(point);
    const place = point ? this.scene.board.placeNear(...point) : -1;
    const zone = this.scene.zones.find(({ places }) => places.includes(place));
    const name = place >= 0 && this.scene.board.name(place);
    const words = [name, zone?.description, agent && `agent ${agent.name}`];
    element("agents").style.cursor = agent ? "pointer" : "";
    setText("pointed", words.filter(Boolean).join(", "));
  }

  select(agent) {
    this.selected = agent ?? null;
    this.inspector.show(this.selected);
    const point = agent && this.scene.pointAt(agent, this.time);
    if (point && !this.camera.sight(0)(...point)) this.camera.look(...point);
    this.showTime();
    this.refresh(true);
  }

  selectNext(by) {
    const { agents } = this.scene;
    const from = this.selected?.index ?? (by > 0 ? -1 : 0);
    this.select(agents.at((from + by) % agents.length));
  }

  showFault() {
    const { fault, openingTime, agents } = this.scene;
    if (!fault) return;
    this.seek(openingTime);
    this.select(agents[fault.agents[0]]);
    if (fault.point && !(this.camera.fitted && this.camera.scale >= 20)) {
      this.camera.look(...fault.point, Math.max(this.camera.scale, 30));
    }
  }

  fillControls() {
    const { lastTime, agents, fault } = this.scene;
    const brisk = SPEEDS.find((speed) => speed >= USUAL_SPEED && lastTime / speed <= LONGEST_SHOW);
    for (const speed of SPEEDS) element("speed").add(new Option(`${speed} steps/s`, speed));
    element("speed").value = brisk ?? SPEEDS.at(-1);
    element("scrub").max = lastTime;
    element("clock").style.minWidth = `${2 * String(lastTime).length + 2}ch`;
    element("transport").disabled = !lastTime;
    element("routes").checked = agents.length <= MOST_AGENTS_WITH_ROUTES;
    element("fault").hidden = !fault;
    if (fault) setText("fault-text", `Invalid plan: ${fault.message}`);
    this.showTime();
  }

  bindControls() {
    const clicks = {
      play: () => this.playOrPause(),
      back: () => this.step(-1),
      forward: () => this.step(1),
      routes: () => this.refresh(true),
      fit: () => this.camera.fit(),
      "zoom-in": () => this.camera.zoom(ZOOM_STEP),
      "zoom-out": () => this.camera.zoom(1 / ZOOM_STEP),
      "show-fault": () => this.showFault(),
      "show-help": () => element("help").toggleAttribute("hidden"),
    };
    for (const [id, action] of Object.entries(clicks)) {
      element(id).addEventListener("click", (event) => {
        if (event.detail) event.currentTarget.blur(); // after a mouse click, Space still plays
        action();
      });
    }
    element("scrub").oninput = ({ target }) => this.seek(Number(target.value));
    element("agent").onchange = ({ target }) => this.select(this.scene.agents[target.value]);
  }

  bindKeys() {
    const press = (id) => () => element(id).click();
    const keys = {
      " ": press("play"),
      ArrowLeft: press("back"),
      ArrowRight: press("forward"),
      ArrowUp: () => this.changeSpeed(1),
      ArrowDown: () => this.changeSpeed(-1),
      Home: () => this.seek(0),
      End: () => this.seek(this.scene.lastTime),
      Escape: () => (element("help").hidden ? this.select(null) : element("show-help").click()),
      "+": press("zoom-in"),
      "=": press("zoom-in"),
      "-": press("zoom-out"),
      0: press("fit"),
      "?": press("show-help"),
      n: () => this.selectNext(1),
      p: () => this.selectNext(-1),
      r: press("routes"),
      f: press("show-fault"),
    };
    const pans = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
    document.onkeydown = (event) => {
      const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
      // A control that has the focus keeps the keys that work it.
      const taken =
        (key === " " && event.target.matches("button, [type=checkbox]")) ||
        (["ArrowUp", "ArrowDown"].includes(key) && event.target.matches("select"));
      if (!keys[key] || taken || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      if (event.shiftKey && pans[key]) this.camera.pan(...pans[key].map((sign) => sign * PAN_STEP));
      else keys[key]();
    };
  }
}

Scene.from(JSON.parse(element("data").textContent)).then((scene) => {
  window.player = new Player(scene);
});
