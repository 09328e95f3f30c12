// The data that page.py embeds, unpacked. Lengths are in cells, and places are as in boards.py.

async function unpack(text, ArrayType) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new ArrayType(await new Response(stream).arrayBuffer());
}

const [FREE, BLOCKED] = [0, 1]; // any other cell is water

async function gridBoard({ width, height, ...packed }) {
  const cells = await unpack(packed.cells, Uint8Array);
  const x = (place) => (place % (width + 2)) - 0.5;
  const y = (place) => Math.floor(place / (width + 2)) - 0.5;
  const inside = (x, y) => x >= 0 && x < width && y >= 0 && y < height;
  const cellName = (x, y) => (inside(x, y) ? `(${Math.floor(x)},${Math.floor(y)})` : "");
  const cell = (place) =>
    inside(x(place), y(place)) ? cells[Math.floor(y(place)) * width + Math.floor(x(place))] : BLOCKED;
  return {
    width, height, x, y, cells,
    placeCount: (width + 2) * (height + 2),
    // Water is entered only from water.
    successors: (place) =>
      [place - 1, place + 1, place - width - 2, place + width + 2].filter(
        (next) => cell(next) === FREE || cell(next) === cell(place)),
    name: (place) => cellName(x(place), y(place)) || "off the map",
    nameNear: cellName,
  };
}

async function roadBoard({ width, height, names, ...packed }) {
  const vertices = await unpack(packed.vertices, Float32Array);
  const x = (place) => vertices[2 * place];
  const y = (place) => vertices[2 * place + 1];
  const edges = await unpack(packed.edges, Int32Array);
  const successors = names.map(() => []);
  for (let index = 0; index < edges.length; index += 2) successors[edges[index]].push(edges[index + 1]);
  return {
    width, height, x, y, names, edges,
    placeCount: names.length,
    successors: (place) => successors[place],
    arrowheads: await unpack(packed.arrowheads, Float32Array),
    name: (place) => names[place],
    nameNear: (px, py) => names.find((_, place) => Math.hypot(x(place) - px, y(place) - py) < 0.5) ?? "",
  };
}

class Scene {
  static async from(data) {
    const board = await (data.board.cells ? gridBoard : roadBoard)(data.board);
    const places = await unpack(data.moves, Int32Array);
    for (let index = 1; index < places.length; index++) places[index] += places[index - 1];
    let end = 0;
    data.agents.forEach((agent, index) => {
      const [fill, text, line] = data.style.PAINTS[index % data.style.PAINTS.length];
      Object.assign(agent, { index, fill, text, line, places: places.subarray(end, (end += agent.length)) });
    });
    return Object.assign(new Scene(), data, { board });
  }

  placeAt(agent, step) {
    return agent.places[Math.min(step, agent.length - 1)];
  }

  // Between two steps an agent is part of the way.
  pointAt(agent, time) {
    const step = Math.floor(time);
    const from = this.placeAt(agent, step);
    const to = this.placeAt(agent, step + 1);
    return [this.board.x, this.board.y].map((axis) => axis(from) + (axis(to) - axis(from)) * (time - step));
  }

  isPresent(agent, time) {
    return !this.vanish || agent.cost === null || time < agent.cost + 1;
  }

  // The agent's distance with nobody in its way, or null. Searching here, on demand, keeps writing quick.
  shortest({ start, goal }) {
    const seen = new Uint8Array(this.board.placeCount);
    for (let distance = 0, frontier = [start]; frontier.length; distance++) {
      if (frontier.includes(goal)) return distance;
      const further = [];
      for (const place of frontier) {
        for (const next of this.board.successors(place)) {
          if (!seen[next]) further.push(next);
          seen[next] = 1;
        }
      }
      frontier = further;
    }
    return null;
  }

  // The agent nearest to a point, else the one whose goal is there, else null.
  agentNear(x, y, time, reach) {
    const nearest = (agents, pointOf) => {
      let best = null;
      let least = reach;
      for (const agent of agents) {
        const [px, py] = pointOf(agent);
        const distance = Math.hypot(px - x, py - y);
        if (distance <= least) [best, least] = [agent, distance];
      }
      return best;
    };
    const present = this.agents.filter((agent) => this.isPresent(agent, time));
    return (
      nearest(present, (agent) => this.pointAt(agent, time)) ??
      nearest(this.agents, ({ goal }) => [this.board.x(goal), this.board.y(goal)])
    );
  }
}
