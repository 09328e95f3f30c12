// The plan and the tasks that page.py embeds, unpacked.

// Each call takes the next so many numbers.
function slicer(numbers) {
  let end = 0;
  return (count) => numbers.subarray(end, (end += count));
}

class Scene {
  static async from(data) {
    const board = await (data.board.cells ? gridBoard : roadBoard)(data.board);
    const places = slicer(await unpackSums(data.moves));
    const facings = slicer(await unpack(data.facings, Uint8Array));
    const marks = slicer(await unpack(data.stopMarks, Float32Array));
    const closed = slicer(await unpackSums(data.closed));
    data.agents.forEach((agent, index) => {
      const [fill, text, line] = data.style.PAINTS[index % data.style.PAINTS.length];
      Object.assign(agent, { index, fill, text, line, places: places(agent.length) });
      agent.facings = facings(agent.facings ?? 0);
      agent.stops = (agent.stops ?? []).map(([place, dwell, end], before) => {
        const [x, y, radius] = marks(3);
        return { agent, number: before + 1, place, dwell, end: end ?? Infinity, x, y, radius };
      });
    });
    for (const zone of data.zones) zone.places = closed(zone.size);
    return Object.assign(new Scene(), data, { board, stops: data.agents.flatMap((agent) => agent.stops) });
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

  // The agent's heading, clockwise from east. Between two steps it has turned part of the way.
  angleAt({ facings }, time) {
    const step = Math.floor(time);
    const [from, to] = [step, step + 1].map((moment) => facings[Math.min(moment, facings.length - 1)]);
    return ((from + (((to - from + 5) % 4) - 1) * (time - step)) * Math.PI) / 2;
  }

  // Between two steps the nearer one counts. Without a plan there is no time, and every zone shows.
  isClosed({ spans }, time) {
    const step = Math.round(time);
    return !this.hasPlan || spans.some(([first, last]) => first <= step && step <= (last ?? Infinity));
  }

  // The goals that the agent might have taken instead.
  otherGoals(agent) {
    if (agent.choices?.length === 0) return [];
    return this.assign ? this.spareGoals : (agent.choices ?? []).filter((place) => place !== agent.goal);
  }

  // The agent nearest to a point, else the one whose stop or goal is there, else null.
  agentNear(x, y, time, reach) {
    const nearest = (things, pointOf) => {
      let best = null;
      let least = reach;
      for (const thing of things) {
        const [px, py] = pointOf(thing);
        const distance = Math.hypot(px - x, py - y);
        if (distance <= least) [best, least] = [thing, distance];
      }
      return best;
    };
    const present = this.agents.filter((agent) => this.isPresent(agent, time));
    const bound = this.agents.filter(({ goal }) => goal !== null);
    return (
      nearest(present, (agent) => this.pointAt(agent, time)) ??
      nearest(this.stops, (stop) => [stop.x, stop.y])?.agent ??
      nearest(bound, ({ goal }) => [this.board.x(goal), this.board.y(goal)])
    );
  }
}
