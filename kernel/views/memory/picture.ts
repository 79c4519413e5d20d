import { counted } from "../../../machines/numbers.ts";
import { element, frame, heading, html, lines, quiet } from "../drawing/markup.ts";
import { sideBySide } from "../drawing/table.ts";
import { LINE } from "../drawing/theme.ts";
import type { View } from "../view.ts";
import { type Bitmap, pngAddress } from "./png.ts";
import { rangeOf, type Series, titleOf } from "./series.ts";

/** On the screen. Three pictures of this size fit across a notebook. */
const USUAL_SIDE = 160;
const LARGEST_SCALE = 32;
const MOST_TEXT_COLUMNS = 32;
/** From black to white. */
const SHADES = " .:-=+*#%@";

export function pictureView(series: readonly Series[], bitmap: Bitmap): View {
  const { width, height, isColour } = bitmap;
  const pixel = isColour ? "a word, 0x00RRGGBB" : "a byte, from 0 (black) to 255 (white)";
  const title = heading(
    "Memory as a picture",
    `${width} × ${height} pixels, row by row from the top; each is ${pixel}`,
  );
  const key = { html: "", text: `From dark to bright: "${SHADES}"` };
  return frame(lines(title, sideBySide(series.map((each) => panel(each, bitmap))), key));
}

function panel(series: Series, bitmap: Bitmap): View {
  const { width, height, isColour } = bitmap;
  const scale = Math.min(LARGEST_SCALE, Math.max(1, Math.floor(USUAL_SIDE / Math.max(width, height))));
  const source = pngAddress(series.values, bitmap, scale);
  const style = `display:block;max-width:none;margin:0;border:1px solid ${LINE}`;
  const image = html`<img src="${source}" width="${width * scale}" height="${height * scale}" alt="The picture at ${series.title}" style="${style}">`;
  const caption = isColour ? undefined : element("div", "font-size:.9em;margin:2px 0 6px", quiet(greysOf(series)));
  return lines(titleOf(series), { html: image, text: shaded(series.values, bitmap) }, caption);
}

function greysOf({ values }: Series): string {
  const { least, most } = rangeOf(values);
  if (least === most) return `every pixel is ${least}`;
  const atLimits = [0, 255].flatMap((limit) => {
    const count = values.filter((value) => value === limit).length;
    return count === 0 ? [] : [`${counted(count, "pixel")} at ${limit}`];
  });
  return [`from ${least} to ${most}`, ...atLimits].join("; ");
}

/** Two characters make a square. A large picture is thinned out. */
function shaded(pixels: readonly number[], { width, height, isColour }: Bitmap): string {
  const step = Math.ceil(Math.max(width, height / 2) / MOST_TEXT_COLUMNS);
  const rows: string[] = [];
  for (let y = 0; y < height; y += step) {
    let row = "";
    for (let x = 0; x < width; x += step) {
      const pixel = pixels[y * width + x];
      row += SHADES[Math.floor(((isColour ? brightness(pixel) : pixel) * SHADES.length) / 256)].repeat(2);
    }
    rows.push(`|${row}|`);
  }
  return rows.join("\n");
}

/** The weights are those of ITU-R BT.601. */
function brightness(colour: number): number {
  return 0.299 * ((colour >>> 16) & 0xff) + 0.587 * ((colour >>> 8) & 0xff) + 0.114 * (colour & 0xff);
}
