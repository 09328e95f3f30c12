// The panel about the chosen agent. Names reach the page through textContent alone, so they stay text.

const HEADINGS = ["east", "south", "west", "north"];

const element = (id) => document.getElementById(id);

function setText(id, text) {
  if (element(id).textContent !== String(text)) element(id).textContent = text;
}

class Inspector {
  constructor(scene) {
    this.scene = scene;
    const choices = new DocumentFragment();
    for (const { name, tag, index } of scene.agents) {
      choices.append(new Option(name.includes(tag) ? name : `${tag}: ${name}`, index));
    }
    element("agent").append(choices);
  }

  show(agent) {
    element("agent").value = agent?.index ?? "";
    element("details").hidden = !agent;
    if (!agent) return;
    const { board, hasPlan } = this.scene;
    const shortest = agent.goal === null ? null : shortestTime(this.scene, agent);
    element("swatch").style.background = agent.fill;
    setText("name", agent.name);
    setText("start", board.name(agent.start));
    setText("goal", this.goalInWords(agent));
    setText("cost", agent.cost ?? (hasPlan ? "never" : "no plan"));
    setText("shortest", shortest ?? (agent.goal === null ? "\u2013" : "no way there"));
    setText("delay", agent.cost === null || shortest === null ? "\u2013" : agent.cost - shortest);
    const listed = hasPlan ? agent.places.filter((place) => !board.isHidden(place)) : [];
    setText("path", Array.from(listed, board.name).join(" \u2192 "));
    element("stop-list").replaceChildren(...agent.stops.map((stop) => this.stopItem(stop)));
  }

  goalInWords({ goal, choices }) {
    const { board, assign } = this.scene;
    const taken = goal === null ? null : board.name(goal);
    if (choices?.length === 0) return taken === null ? "anywhere" : `${taken}, from anywhere`;
    if (assign) return taken === null ? "any of the goals" : `${taken}, assigned`;
    if (!choices) return taken;
    return taken === null ? choices.map(board.name).join(" or ") : `${taken}, one of ${choices.length}`;
  }

  stopItem({ place, dwell, end }) {
    const when = end === Infinity ? "missed" : dwell ? `${end - dwell}..${end}` : `at ${end}`;
    const words = [this.scene.board.name(place), dwell && `dwell ${dwell}`, this.scene.hasPlan && when];
    return Object.assign(document.createElement("li"), { textContent: words.filter(Boolean).join(", ") });
  }

  follow(agent, step) {
    const { scene } = this;
    const facing = scene.turns ? `, facing ${HEADINGS[agent.facings[step] ?? agent.facings.at(-1)]}` : "";
    const place = scene.board.name(scene.placeAt(agent, step));
    setText("now", scene.isPresent(agent, step) ? place + facing : "gone");
    const items = element("stop-list").children;
    agent.stops.forEach(({ end }, index) => items[index].classList.toggle("served", end <= step));
  }
}
