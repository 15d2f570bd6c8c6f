/** A name's trait that is a demand on the caller. It may go, and must not come. */
export const REQUIRED = "required";

/**
 * What one door offers: names, each with its traits. As text, it has a line `name: trait, trait` for each.
 * A name is its owner's name, a space or a dot, and one more word.
 */
export class Listing {
  #entries = new Map();

  /** `implied` traits hold as well, but are no promise of this release. Nor is a name that is not `promised`. */
  add(name, traits = [], { implied = [], promised = true } = {}) {
    const entry = this.#entries.get(name) ?? { traits: new Set(), implied: new Set(), promised };
    for (const trait of traits.filter(Boolean)) entry.traits.add(trait);
    for (const trait of implied) entry.implied.add(trait);
    this.#entries.set(name, entry);
  }

  toString() {
    const promised = [...this.#entries].filter(([, entry]) => entry.promised);
    return promised
      .map(([name, { traits }]) => `${name}${traits.size ? `: ${[...traits].join(", ")}` : ""}\n`)
      .join("");
  }

  /** In words, each thing that a program written against the `released` text would miss here. */
  breaksFrom(released) {
    const lines = released.trimEnd().split("\n");
    const before = new Map(lines.map((line) => line.split(/: (.*)/)).map(([name, rest]) => [name, rest?.split(", ")]));
    const ownerOf = (name) => name.replace(/(\[\])*[ .][^ .]+$/, "");
    const breaks = [];
    for (const [name, traits = []] of before) {
      const now = this.#entries.get(name);
      if (!now) {
        // What went with its owner is no news.
        const owner = ownerOf(name);
        if (owner === name || !before.has(owner) || this.#entries.has(owner)) breaks.push(`${name} is gone`);
        continue;
      }
      const lost = traits.filter((trait) => trait !== REQUIRED && !now.traits.has(trait) && !now.implied.has(trait));
      breaks.push(...lost.map((trait) => `${name} has lost: ${trait}`));
    }
    for (const [name, { traits, promised }] of this.#entries) {
      const isNewDemand = promised && traits.has(REQUIRED) && !before.has(name) && before.has(ownerOf(name));
      if (isNewDemand) breaks.push(`${name} is new, and required`);
    }
    return breaks;
  }
}

export const need = (isRequired) => (isRequired ? REQUIRED : "optional");

/** Adds the keys of a JSON value, at every depth. */
export function addKeys(listing, name, value) {
  listing.add(name);
  if (typeof value !== "object" || value === null) return;
  for (const [key, child] of Object.entries(value))
    if (!Array.isArray(value)) addKeys(listing, `${name}.${key}`, child);
    else if (child?.constructor === Object) addKeys(listing, `${name}[]`, child);
}
