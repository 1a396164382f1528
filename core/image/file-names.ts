/** Whether a file is named as a ROM image, and not as source. */
export function isImageFile(name: string): boolean {
  return /\.(hex|ihx|bin|rom)$/i.test(name);
}
