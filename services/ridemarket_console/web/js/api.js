// Calls to the console's server.

const TIMEOUT_MS = 20_000;

/** `status` is 0 if there was no answer at all. */
export class ApiError extends Error {
  constructor(status, message = "The console's server does not answer.") {
    super(message);
    this.status = status;
  }
}

export async function call(method, route, query = {}, options = {}) {
  const url = `api/${route}?${new URLSearchParams(query)}`;
  const signal = AbortSignal.timeout(TIMEOUT_MS);
  const response = await fetch(url, { method, signal, ...options }).catch(unanswered);
  if (response.ok) return response;
  // The session has run out, and a fresh page asks for the token.
  if (response.status === 401 && route !== "session") location.reload();
  // A proxy's refusal is not JSON.
  const { error } = await response.json().catch(() => ({}));
  throw new ApiError(response.status, error);
}

export async function get(route, query) {
  return (await call("GET", route, query)).json().catch(unanswered);
}

/** Yields each line of JSON as it arrives. */
export async function* stream(route, query, signal) {
  const response = await call("POST", route, query, { signal });
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let unfinished = "";
  while (true) {
    const { value, done } = await reader.read().catch(unanswered);
    if (done) return;
    const lines = (unfinished + value).split("\n");
    unfinished = lines.pop();
    yield* lines.map((line) => JSON.parse(line));
  }
}

function unanswered() {
  throw new ApiError(0);
}
