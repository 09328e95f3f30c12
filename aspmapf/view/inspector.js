// The panel about the chosen agent. Names reach the page through textContent alone, so they stay text.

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
    const shortest = this.scene.shortest(agent);
    element("swatch").style.background = agent.fill;
    setText("name", agent.name);
    setText("start", board.name(agent.start));
    setText("goal", board.name(agent.goal));
    setText("cost", agent.cost ?? (hasPlan ? "never" : "no plan"));
    setText("shortest", shortest ?? "no way there");
    setText("delay", agent.cost === null || shortest === null ? "\u2013" : agent.cost - shortest);
    setText("path", hasPlan ? Array.from(agent.places, board.name).join(" \u2192 ") : "");
  }

  follow(agent, step) {
    const { scene } = this;
    setText("now", scene.isPresent(agent, step) ? scene.board.name(scene.placeAt(agent, step)) : "gone");
  }
}
