export const IMAGE_SUFFIXES = 'hex ihx ihex bin rom dmp dump s19 s28 s37 srec mot log'.split(' ');

/** Whether a file is named as a ROM image. Where it can be read, platform/image-file.ts goes by its content. */
export function hasImageName(name: string): boolean {
  return IMAGE_SUFFIXES.some((suffix) => name.toLowerCase().endsWith(`.${suffix}`));
}
