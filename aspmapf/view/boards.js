// The board that page.py embeds, unpacked. Lengths are in cells, and places are as in boards.py.

async function unpack(text, ArrayType) {
  const bytes = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"));
  return new ArrayType(await new Response(stream).arrayBuffer());
}

// For numbers that are each stored as the difference from the one `stride` before.
async function unpackSums(text, stride = 1) {
  const numbers = await unpack(text, Int32Array);
  for (let index = stride; index < numbers.length; index++) numbers[index] += numbers[index - stride];
  return numbers;
}

// From each place to those that it is paired with.
async function unpackSteps(text) {
  const [pairs, steps] = [await unpackSums(text, 2), new Map()];
  for (let index = 0; index < pairs.length; index += 2) {
    if (!steps.get(pairs[index])?.push(pairs[index + 1])) steps.set(pairs[index], [pairs[index + 1]]);
  }
  return steps;
}

const [FREE, BLOCKED] = [0, 1]; // any other cell is water

async function gridBoard({ width, height, doors, ...packed }) {
  const cells = await unpack(packed.cells, Uint8Array);
  const [added, removed] = await Promise.all([packed.added, packed.removed].map(unpackSteps));
  const x = (place) => (place % (width + 2)) - 0.5;
  const y = (place) => Math.floor(place / (width + 2)) - 0.5;
  const inside = (x, y) => x >= 0 && x < width && y >= 0 && y < height;
  const cell = (place) =>
    inside(x(place), y(place)) ? cells[Math.floor(y(place)) * width + Math.floor(x(place))] : BLOCKED;
  return {
    width, height, x, y, cells, doors,
    placeCount: (width + 2) * (height + 2),
    // Water is entered only from water.
    successors: (place) =>
      [place - 1, place + 1, place - width - 2, place + width + 2]
        .filter((next) => cell(next) === FREE || cell(next) === cell(place))
        .filter((next) => !removed.get(place)?.includes(next))
        .concat(added.get(place) ?? []),
    name: (place) => (inside(x(place), y(place)) ? `(${x(place) - 0.5},${y(place) - 0.5})` : "off the map"),
    isHidden: () => false,
    placeNear: (x, y) => (inside(x, y) ? Math.floor(y + 1) * (width + 2) + Math.floor(x + 1) : -1),
  };
}

async function roadBoard({ width, height, doors, names, lanes, nameScale, ...packed }) {
  const vertices = await unpack(packed.vertices, Float32Array);
  const x = (place) => vertices[2 * place];
  const y = (place) => vertices[2 * place + 1];
  const successors = await unpackSteps(packed.edges);
  const onLane = (place) => {
    const [source, target, steps, first] = lanes.findLast(([, , , first]) => first <= place);
    return `${place - first + 1}/${steps} of the way from ${names[source]} to ${names[target]}`;
  };
  return {
    width, height, x, y, doors, names, nameScale,
    placeCount: vertices.length / 2,
    successors: (place) => successors.get(place) ?? [],
    roads: await unpackSums(packed.roads, 2),
    labels: [...names, ...packed.durations],
    anchors: await unpack(packed.anchors, Float32Array),
    sides: await unpack(packed.sides, Int8Array),
    arrowheads: await unpack(packed.arrowheads, Float32Array),
    name: (place) => names[place] ?? onLane(place),
    isHidden: (place) => place >= names.length,
    placeNear: (px, py) => names.findIndex((_, place) => Math.hypot(x(place) - px, y(place) - py) < 0.5),
  };
}
