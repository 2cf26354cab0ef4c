// Requests to the HTTP API. A failure is thrown as an error whose message is for the operator.

import { askForToken } from "./dialogs.js";

const TOKEN = "done-cpta-token";

export async function request(path, options = {}) {
  for (;;) {
    const token = sessionStorage.getItem(TOKEN);
    const headers = { ...options.headers, ...(token && { Authorization: `Bearer ${token}` }) };
    const response = await fetch(path, { ...options, headers }).catch(() => {
      throw new Error("the dashboard's server cannot be reached");
    });
    if (response.ok) return response;
    if (response.status !== 401) {
      const refusal = await response.json().catch(() => ({}));
      throw new Error(refusal.reason ?? `the server answered ${response.status}`);
    }
    sessionStorage.setItem(TOKEN, await askForToken(Boolean(token)));
  }
}

export const get = async (path) => (await request(path)).json();

export const getBlob = async (path) => (await request(path)).blob();

export async function send(method, path, body, headers = {}) {
  const options = {
    method,
    body: body && JSON.stringify(body),
    headers: { "Content-Type": "application/json", ...headers },
  };
  return (await request(path, options)).json();
}

// The name goes in the query, because a browser rewrites a path segment such as "..".
export const addressOf = (collection, key, name) =>
  `api/${collection}/-?${key}=${encodeURIComponent(name)}`;
