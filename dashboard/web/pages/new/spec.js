// Settings that a spec gives once, or for each file.

/** @typedef {"a" | "b"} Side */

export const SIDES = /** @type {const} */ (["a", "b"]);

/**
 * @template {string | string[]} T
 * @param {T | { a?: T | null, b?: T | null } | null | undefined} setting
 * @param {Side} side
 * @returns {T | undefined}
 */
export function forFile(setting, side) {
  if (typeof setting === "string" || Array.isArray(setting)) return /** @type {T} */ (setting);
  return /** @type {{ a?: T, b?: T } | null | undefined} */ (setting)?.[side] ?? undefined;
}

/**
 * The setting with one file's column replaced, written the shortest way.
 * @param {Api["Spec"]["id"]} setting
 * @param {Side} side
 * @param {string} column Empty for none.
 * @returns {Api["Spec"]["id"]}
 */
export function withColumn(setting, side, column) {
  const each = { a: forFile(setting, "a"), b: forFile(setting, "b"), [side]: column || undefined };
  return each.a === each.b ? each.a : each;
}
