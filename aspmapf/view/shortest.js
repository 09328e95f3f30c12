// How soon an agent could arrive with nobody in its way. Searching here, on demand, keeps writing quick.

// By way of its stops, and with its turns; null if there is no way.
function shortestTime({ board, turns }, agent) {
  // For each heading, the first time at which the agent is done with the last place and faces that way.
  let times = turns ? [0, 1, 2, 3].map((heading) => quarters(agent.facings[0], heading)) : [0];
  let from = agent.start;
  for (const { place, dwell } of [...agent.stops, { place: agent.goal, dwell: 0 }]) {
    const arrivals = arrivalTimes(board, from, times, place);
    const leaving = (heading) => arrivals.map((time, old) => time + Math.max(dwell, quarters(old, heading)));
    [times, from] = [times.map((_, heading) => Math.min(...leaving(heading))), place];
    if (times[0] === Infinity) return null;
  }
  return Math.min(...times);
}

function quarters(one, other) {
  return [0, 1, 2, 1][(other - one + 4) % 4];
}

// A breadth-first search over places and headings, which each heading enters at its own time.
function arrivalTimes(board, from, departures, to) {
  const count = departures.length;
  const seen = new Uint8Array(board.placeCount * count);
  const arrivals = departures.map(() => Infinity);
  let frontier = [];
  for (let time = Math.min(...departures); arrivals.includes(Infinity); time++) {
    departures.forEach((departure, heading) => departure === time && frontier.push(from * count + heading));
    if (!frontier.length && time > Math.max(...departures)) break;
    const further = [];
    for (const state of frontier) {
      if (seen[state]) continue;
      seen[state] = 1;
      const [place, heading] = [Math.floor(state / count), state % count];
      if (place === to) arrivals[heading] = time;
      if (count > 1) further.push(place * 4 + ((heading + 1) % 4), place * 4 + ((heading + 3) % 4));
      for (const next of board.successors(place)) {
        if (count === 1 || isAhead(board, place, next, heading)) further.push(next * count + heading);
      }
    }
    frontier = further;
  }
  return arrivals;
}

function isAhead({ x, y }, place, next, heading) {
  const angle = Math.atan2(y(next) - y(place), x(next) - x(place));
  return (Math.round((2 * angle) / Math.PI) + 4) % 4 === heading;
}
