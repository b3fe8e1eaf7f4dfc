// What is on show, kept in the page's address so that it can be reloaded, or sent to someone.

export const hrefOf = (marketId) => `?${new URLSearchParams({ market: marketId })}`;

export function readAddress() {
  const query = new URLSearchParams(location.search);
  const kind = ["task", "driver"].find((name) => query.get(name));
  const at = Number.parseFloat(query.get("at"));
  return {
    marketId: query.get("market"),
    at: Number.isFinite(at) ? at : null,
    subject: kind && { kind, id: query.get(kind) },
  };
}

/** A `null` removes its name. */
export function writeAddress(changes) {
  const url = new URL(location);
  for (const [name, value] of Object.entries(changes)) {
    if (value === null) url.searchParams.delete(name);
    else url.searchParams.set(name, value);
  }
  if (url.href !== location.href) history.replaceState(null, "", url);
}
