import { zlibSync } from "fflate/browser";

export interface Bitmap {
  readonly width: number;
  readonly height: number;
  /** Pixels are 0xRRGGBB, or else levels of grey. */
  readonly isColour: boolean;
}

const SIGNATURE = [0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a];
const COLOUR_TYPE = { grey: 0, rgb: 2 };
/** A line that is all zeros under this filter repeats the line above. */
const FILTER_UP = 2;

/** A PNG as a `data:` URI. Each pixel becomes a square in the file itself, because a browser would blur it. */
export function pngAddress(pixels: readonly number[], { width, height, isColour }: Bitmap, scale: number): string {
  const channels = isColour ? 3 : 1;
  const stride = 1 + width * scale * channels;
  const scanlines = new Uint8Array(stride * height * scale);
  for (let y = 0; y < height * scale; y++) {
    if (y % scale > 0) scanlines[y * stride] = FILTER_UP;
    else {
      for (let at = 0; at < stride - 1; at++) {
        const pixel = pixels[(y / scale) * width + Math.floor(at / channels / scale)];
        scanlines[y * stride + 1 + at] = pixel >>> (8 * (channels - 1 - (at % channels)));
      }
    }
  }
  const type = isColour ? COLOUR_TYPE.rgb : COLOUR_TYPE.grey;
  const header = [...bigEndian(width * scale), ...bigEndian(height * scale), 8, type, 0, 0, 0];
  const file = [...SIGNATURE, ...chunk("IHDR", header), ...chunk("IDAT", zlibSync(scanlines)), ...chunk("IEND", [])];
  return `data:image/png;base64,${btoa(file.map((byte) => String.fromCharCode(byte)).join(""))}`;
}

function chunk(type: string, data: Iterable<number>): number[] {
  const body = [...new TextEncoder().encode(type), ...data];
  return [...bigEndian(body.length - type.length), ...body, ...bigEndian(crc32(body))];
}

function bigEndian(value: number): number[] {
  return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff);
}

function crc32(bytes: readonly number[]): number {
  let remainder = -1;
  for (const byte of bytes) {
    remainder ^= byte;
    for (let bit = 0; bit < 8; bit++) remainder = (remainder >>> 1) ^ (remainder & 1 ? 0xedb88320 : 0);
  }
  return ~remainder;
}
