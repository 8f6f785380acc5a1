// Requests to egoreport. A refusal is thrown as an Error whose message is for the user.

const own = Object.fromEntries(new URLSearchParams(location.search)); // The token, and the study.
const STOPPED =
  "egoreport serve has stopped. To keep any unsaved edits, download the TOML. Then run it again.";

async function request(path, options, query = {}) {
  const address = `${path}?${new URLSearchParams({ ...own, ...query })}`;
  const response = await fetch(address, options).catch((error) => {
    throw error.name === "AbortError" ? error : new Error(STOPPED);
  });
  if (response.ok) return response;
  const other = response.status === 403 ? STOPPED : "egoreport failed. Its terminal has the details.";
  const { error } = await response.json().catch(() => ({ error: other }));
  throw Object.assign(new Error(error), { status: response.status });
}

const posting = (body, signal) => ({
  method: "POST",
  headers: { "Content-Type": "application/json" },
  body: JSON.stringify(body),
  signal,
});

export const get = async (path, query) => (await request(path, {}, query)).json();

export const bytes = async (path) => (await request(path, {})).arrayBuffer();

export const post = async (path, body) => (await request(path, posting(body))).json();

/** Send a line of JSON and then a file's bytes. A form's upload would be spooled to disk. */
export const upload = async (path, about, bytes, signal) =>
  (await request(path, { method: "POST", body: new Blob([JSON.stringify(about), "\n", bytes]), signal })).json();

/** Yield each event of a long job as it comes. */
export async function* events(path, body, signal) {
  const response = await request(path, posting(body, signal));
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let rest = "";
  for (let part; !(part = await reader.read()).done; ) {
    const lines = (rest + part.value).split("\n");
    rest = lines.pop();
    for (const event of lines.filter(Boolean).map((line) => JSON.parse(line))) {
      signal.throwIfAborted();
      if (event.error) throw new Error(event.error);
      yield event;
    }
  }
}
