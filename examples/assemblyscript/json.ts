// Just enough JSON for the ABI, whose requests are compact. A value is passed around as its text.

/** Splits an array into its items, or an object into its names and values in turn. */
export function parts(json: string): string[] {
  const found: string[] = [];
  let depth = 0;
  let start = 1;
  let inString = false;
  for (let i = 1; i < json.length; i++) {
    const c = json.charAt(i);
    if (inString) {
      if (c == "\\") i++;
      inString = c != '"';
    } else if (depth == 0 && (c == "," || c == ":" || i == json.length - 1)) {
      if (i > start) found.push(json.substring(start, i));
      start = i + 1;
    } else {
      inString = c == '"';
      if (c == "{" || c == "[") depth++;
      if (c == "}" || c == "]") depth--;
    }
  }
  return found;
}

/** Returns a field of an object, or "" if there is none. */
export function field(json: string, name: string): string {
  const all = json.startsWith("{") ? parts(json) : new Array<string>();
  for (let i = 0; i + 1 < all.length; i += 2) {
    if (all[i] == `"${name}"`) return all[i + 1];
  }
  return "";
}

/** Returns -1 for anything but a whole number that is not negative. */
export function whole(json: string): i32 {
  const value = I32.parseInt(json);
  return value >= 0 && value.toString() == json ? value : -1;
}
