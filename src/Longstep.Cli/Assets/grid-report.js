
// A slice is a rectangle of pixels with a picture of each field. Frames have the middle slice along each axis, and the
// last state has finer ones at several positions.
const OUTSIDE = [196, 202, 210], BAR_ROOM = 110, MARGINS = { across: 68, up: 64 };
const bytesOf = base64 => Uint8Array.from(atob(base64), letter => letter.charCodeAt(0));
const map = new Chart(byId("solution"), "solution"), middle = (data.last[0].length - 1) / 2;

// Undoes GridReportPicture.
async function unpack(picture, columns) {
  const stream = new Blob([bytesOf(picture.bytes)]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer()), count = bytes.length / 2;
  const levels = picture.pixels = new Uint16Array(count);
  for (let i = 0; i < count; i++) {
    const folded = bytes[i] | bytes[count + i] << 8;
    const guess = (i > 0 ? levels[i - 1] : 0) + (i > columns ? levels[i - columns] - levels[i - columns - 1] : 0);
    levels[i] = guess + (folded >> 1 ^ -(folded & 1));
  }
}

function valueOf({ range: [least, most], levels }, level) {
  const way = (level - 1) / (levels - 1);
  return level === 0 ? NaN : levels === 1 ? most : least * (1 - way) + most * way;
}

// Only the digits that the levels of a picture can tell.
function digitsOf({ range: [least, most], levels }, value) {
  return levels === 1 ? 6 : Math.min(15, Math.max(1, Math.ceil(Math.log10(Math.abs(value) / (most / levels - least / levels)))));
}

// The start of a run is often far stronger than the rest, so its later half sets the colours.
function scaleOf(index, picture) {
  const slices = [...data.frames.slice(data.frames.length >> 1).flat(), ...data.last.flat()];
  const pictures = byId("fit").checked ? [picture] : slices.map(slice => slice.pictures[index]).filter(Boolean);
  const ends = pictures.flatMap(({ scale }) => scale);
  return rangeOf([ends, data.fields[index].isSigned ? ends.map(end => -end) : []]);
}

function paint(slice, picture, colors, [low, high]) {
  const { columns: width, rows: height } = slice, image = new ImageData(width, height);
  const firstByte = Uint16Array.from({ length: picture.levels + 1 }, (_, level) =>
    3 * Math.round(255 * Math.min(1, Math.max(0, (valueOf(picture, level) / 2 - low / 2) / (high / 2 - low / 2)))));
  picture.pixels.forEach((level, i) => {
    const to = 4 * ((height - 1 - Math.floor(i / width)) * width + i % width);
    for (let channel = 0; channel < 3; channel++) image.data[to + channel] = colors[firstByte[level] + channel];
    image.data[to + 3] = level ? 255 : 0;
  });
  const canvas = Object.assign(document.createElement("canvas"), { width, height });
  canvas.getContext("2d").putImageData(image, 0, 0);
  return canvas;
}

function drawBar(chart, colors, range, [least, most]) {
  const { pen, box } = chart, left = box.right + 18, top = box.top + 10, height = Math.max(box.bottom - box.top, 110) - 20;
  const fill = level => pen.fillStyle = `rgb(${colors.slice(3 * level, 3 * level + 3)})`;
  for (let y = 0; y < height; y++) {
    fill(Math.round(255 * (1 - y / height)));
    pen.fillRect(left, top + y, 14, Math.min(2, height - y));
  }

  // A pointed end says that values go on past it.
  for (const [isCut, level, y, tip] of [[most > range[1], 255, top, -10], [least < range[0], 0, top + height, 10]]) {
    fill(level);
    if (isCut) pen.fill(new Path2D(`M${left} ${y} l7 ${tip} l7 ${-tip}`));
  }
  for (const tick of ticksOf(range, Math.max(3, height / 50))) {
    chart.text(formatNumber(tick, 13), left + 20, top + 4 + height * (range[1] / 2 - tick / 2) / (range[1] / 2 - range[0] / 2), "left");
  }
}

function gridView(chart) {
  const { canvas } = chart;
  const land = data.land && paint(data.last[0][0], data.land, bytesOf(data.landColors), [0, 1]);
  let shown = null, pointer = null;

  function readOut() {
    const { slice, picture, title } = shown, { box } = chart;
    const ways = pointer && [(pointer[0] - box.left) / (box.right - box.left), (box.bottom - pointer[1]) / (box.bottom - box.top)];
    if (!ways?.every(way => way >= 0 && way < 1)) return byId("pointer").textContent = "";
    const counts = [slice.columns, slice.rows], [column, row] = ways.map((way, i) => Math.floor(way * counts[i]));
    const place = [slice.across, slice.up].map(([low, high], i) => {
      const size = (high - low) / counts[i], x = low + ([column, row][i] + 0.5) * size;
      return `${slice.axes[i]} = ${formatNumber(x, Math.min(15, Math.max(1, 3 + Math.floor(Math.log10(Math.abs(x) / size)))))}`;
    });
    const value = valueOf(picture, picture.pixels[row * slice.columns + column]);
    const nothing = data.land ? "no water" : "outside the domain";
    byId("pointer").textContent = `${place.join(", ")}: ${Number.isNaN(value) ? nothing : `${title} = ${formatNumber(value, digitsOf(picture, value))}`}`;
  }

  canvas.addEventListener("pointermove", event => readOut(pointer = [event.offsetX, event.offsetY]));
  canvas.addEventListener("pointerleave", () => readOut(pointer = null));
  return frame => {
    const index = byId("field").selectedIndex, normal = byId("normal").selectedIndex, field = data.fields[index];
    const slice = frame === last ? data.last[normal][byId("position").valueAsNumber] : data.frames[frame][normal];
    const picture = slice.pictures[index], colors = bytesOf(field.colors), range = scaleOf(index, picture);
    byId("position").disabled = frame !== last;
    byId("depth").textContent = `${slice.axes[2]} = ${formatNumber(slice.depth, 4)}`;

    const width = Math.max(60, canvas.clientWidth - MARGINS.across - BAR_ROOM);
    const height = Math.min(width / slice.aspect, 800, Math.max(320, window.innerHeight - 260));
    canvas.style.height = `${Math.max(height, 80) + MARGINS.up}px`;
    chart.axes(`${slice.axes[0]} (across) and ${slice.axes[1]} (up)`, slice.across, slice.up, field.title, slice.aspect, height);
    const { pen, box } = chart, area = [box.left, box.top, box.right - box.left, box.bottom - box.top];
    pen.fillStyle = `rgb(${OUTSIDE})`;
    pen.fillRect(...area);
    pen.imageSmoothingQuality = "high";
    if (land) pen.drawImage(land, ...area);
    pen.drawImage(paint(slice, picture, colors, range), ...area);
    drawBar(chart, colors, range, picture.range);
    shown = { slice, picture, title: field.title };
    readOut();
  };
}

// Some fields are known only in the last state.
function chooseField() {
  const hasFrames = Boolean(data.frames[0]?.[0].pictures[byId("field").selectedIndex]);
  slider.disabled = byId("play").disabled = !hasFrames;
  if (!hasFrames) {
    pause();
    slider.value = last;
  }
}

function setUp() {
  byId("field").append(...data.fields.map(({ title }, i) => new Option(data.frames[0]?.[0].pictures[i] === null ? `${title} (at the end)` : title)));
  byId("normal").append(...data.last.map(([{ axes }]) => new Option(`slice across ${axes[2]}`)));
  byId("normal").hidden = byId("position-choice").hidden = data.dimensions === 2;
  Object.assign(byId("position"), { max: 2 * middle, value: middle });
  byId("field").addEventListener("input", chooseField);
  const isStretched = data.last.some(([{ across, up, aspect }]) => Math.abs(aspect * (up[1] - up[0]) / (across[1] - across[0]) - 1) > 1e-6);
  byId("remarks").textContent = [
    "Point at the picture for a value. Earlier times are coarser than the last.",
    data.dimensions === 3 ? "They have only the middle slices." : "",
    data.isNearField ? "The far field is left out." : "",
    isStretched ? "The picture is not to scale." : "",
  ].join(" ");
  start([gridView(map)]);
  chooseField();
}

const ready = Promise.all([
  ...[...data.frames.flat(), ...data.last.flat()].flatMap(slice => slice.pictures.filter(Boolean).map(picture => unpack(picture, slice.columns))),
  data.land && unpack(data.land, data.last[0][0].columns),
]).then(setUp);
