type Numbers = Uint8Array | Uint16Array | Int16Array | Int32Array | Float64Array;

/** Copies nested objects, arrays and typed arrays. Much faster than `structuredClone` at this size. */
export function cloneData<T>(data: T): T {
  if (typeof data !== 'object' || data === null) return data;
  if (ArrayBuffer.isView(data)) return (data as unknown as Numbers).slice() as T;
  if (Array.isArray(data)) return data.map(cloneData) as T;
  const copy = { ...data };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = cloneData(copy[key]);
  return copy;
}

/** Overwrites `target` with data of the same shape, keeping every object in it, because others hold on to them. */
export function copyData<T extends object>(target: T, source: T): void {
  if (ArrayBuffer.isView(target)) return (target as unknown as Numbers).set(source as unknown as Numbers);
  if (Array.isArray(source)) return copyElements(target as unknown[], source);
  for (const key in source) {
    const value = source[key];
    if (typeof value === 'object' && value !== null) copyData(target[key] as object, value);
    else if (target[key] !== value) target[key] = value;
  }
}

/** Arrays have their own loop because `for…in` would turn each index into a string, which is slow. */
function copyElements(target: unknown[], source: readonly unknown[]): void {
  for (let index = 0; index < source.length; index++) {
    const value = source[index];
    if (typeof value === 'object' && value !== null) copyData(target[index] as object, value);
    else target[index] = value;
  }
}

/** About how many bytes a clone takes. Strings are shared, and count as references. */
export function sizeOfData(data: unknown): number {
  if (typeof data !== 'object' || data === null) return 8;
  if (ArrayBuffer.isView(data)) return 220 + data.byteLength;
  return Object.values(data).reduce((sum: number, value) => sum + sizeOfData(value), 56);
}
