/**
 * Returns the variable PARLOR_name, or an empty string.
 * @param {string} name
 */
export function setting(name) {
  return process.env[`PARLOR_${name}`]?.trim() ?? "";
}
