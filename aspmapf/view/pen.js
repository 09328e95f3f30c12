// Shapes and text on a canvas.

function trace(pen, coordinates) {
  pen.moveTo(coordinates[0], coordinates[1]);
  for (let index = 2; index < coordinates.length; index += 2) {
    pen.lineTo(coordinates[index], coordinates[index + 1]);
  }
}

function stroke(pen, strokeStyle, lineWidth) {
  Object.assign(pen, { strokeStyle, lineWidth }).stroke();
}

function disc(pen, x, y, radius, colour) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  pen.fillStyle = colour;
  pen.fill();
}

// Browsers round or refuse tiny font sizes, so text is set large and scaled down.
function write(pen, text, x, y, size, colour, { side = 0, halo = null } = {}) {
  const font = "600 20px system-ui, sans-serif";
  if (pen.font !== font) pen.font = font;
  pen.save();
  pen.transform(size / 20, 0, 0, size / 20, x, y);
  pen.fillStyle = colour;
  pen.textAlign = ["end", "center", "start"][side + 1];
  if (halo) Object.assign(pen, { strokeStyle: halo, lineWidth: 6 }).strokeText(text, 0, 0);
  pen.fillText(text, 0, 0);
  pen.restore();
}
