// Stamps many small images onto a canvas. Places are the middles of the images, in the canvas's own pixels.

// A call of drawImage costs more than blending a marker's few pixels ourselves. In a crowd, that pays for a whole sheet.
const CROWD = 3000;

// On whole pixels, an image is copied and not resampled.
const cornerOf = (image, middle) => Math.round(middle - image.width / 2);

class CanvasStamps {
  constructor(pen) {
    this.pen = pen;
  }

  stamp(image, x, y, opacity = 1) {
    this.pen.globalAlpha = opacity;
    this.pen.drawImage(image, cornerOf(image, x), cornerOf(image, y));
  }

  finish() {}
}

class SheetStamps {
  constructor(pen) {
    this.pen = pen;
    this.sheet = pen.createImageData(pen.canvas.width, pen.canvas.height);
  }

  stamp(image, x, y, opacity = 1) {
    const { data, width, height } = this.sheet;
    const dots = (image.dots ??= dotsOf(image));
    const [left, top] = [cornerOf(image, x), cornerOf(image, y)];
    for (const dot of dots) {
      const column = left + dot.x;
      const row = top + dot.y;
      if (column < 0 || row < 0 || column >= width || row >= height) continue;
      const at = 4 * (row * width + column);
      const added = dot.alpha * opacity;
      const alpha = added + data[at + 3] * (1 - added / 255);
      const share = added / alpha;
      data[at] += share * (dot.red - data[at]);
      data[at + 1] += share * (dot.green - data[at + 1]);
      data[at + 2] += share * (dot.blue - data[at + 2]);
      data[at + 3] = alpha;
    }
  }

  // By way of a second canvas, as putImageData would wipe out what is drawn already.
  finish() {
    const { width, height } = this.sheet;
    const layer = Object.assign(document.createElement("canvas"), { width, height });
    layer.getContext("2d").putImageData(this.sheet, 0, 0);
    this.pen.drawImage(layer, 0, 0);
  }
}

// The pixels of an image that are not transparent.
function dotsOf(image) {
  const { data, width, height } = image.getContext("2d").getImageData(0, 0, image.width, image.height);
  const dot = (i) => {
    const [red, green, blue, alpha] = data.subarray(4 * i, 4 * i + 4);
    return { x: i % width, y: Math.floor(i / width), red, green, blue, alpha };
  };
  return indices(width * height)
    .map(dot)
    .filter(({ alpha }) => alpha > 0);
}

// Some browsers answer getImageData with noise, for privacy.
const readsPixels = () => dotsOf(Object.assign(document.createElement("canvas"), { width: 8, height: 8 })).length === 0;

const stampsFor = (pen, count) => new (count >= CROWD && readsPixels() ? SheetStamps : CanvasStamps)(pen);
